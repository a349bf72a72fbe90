"""Speed and memory, as ratios within one run: python benchmarks/run.py [NAME ...]"""

import os
import platform
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import large_surveys
import maps
import numpy as np
import reading
import waiting
from measuring import peak_bytes, report, seconds

import pyjps

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests"))
import reference  # noqa: E402  (the literal formulas that the tests compare with)


def restricted():
    samples = [pyjps.draw_jps("normal", 50, 5, rng=seed) for seed in range(4)]

    def generic():
        for s in samples:
            for below in np.cumsum(s.rank_probabilities[np.argsort(s.y)], axis=0)[:-1]:
                reference.restricted_fit(s.stratum_counts, below)

    # The large sample comes first, so that both are timed once the kernel has been compiled.
    large = pyjps.draw_jps("normal", 1000, 20, rng=1)
    whole = seconds(lambda: pyjps.mean(large, method="restricted"))
    ours = seconds(lambda: [pyjps.cdf(s, method="restricted") for s in samples]) / 196
    theirs = seconds(generic, 1) / 196
    detail = f"{ours * 1e6:.0f} us against {theirs * 1e6:.0f} us"
    report("restricted fit, H = 5: SLSQP / ours, a threshold", theirs / ours, detail, at_least=100)
    report(
        "restricted mean, n = 1,000, H = 20 / one SLSQP fit at H = 5",
        whole / theirs,
        f"{whole:.3f} s",
    )


def combined():
    s = pyjps.draw_jps("normal", 100, 5, ranking=[0.8] * 12, rng=1)
    methods = ["equal_weight", "precision_weight", "agreement", "min_variance"]
    ours = seconds(lambda: [pyjps.mean(s, method=method) for method in methods], 20)
    theirs = seconds(lambda: reference.combined(s.y, s.ranks, 5), 1)
    detail = f"{ours * 1e3:.1f} ms against {theirs:.1f} s"
    report(
        "four combined estimators with jackknife: literal / ours",
        theirs / ours,
        detail,
        at_least=300,
    )


def scaling():
    def job(n, **arguments):
        s = pyjps.draw_jps("normal", n, 5, rng=1)
        y, ranks = s.y, s.ranks
        return lambda: pyjps.mean(pyjps.Sample(y, ranks, 5), **arguments)

    small, large = job(10**5, method="standard"), job(10**6, method="standard")
    a, b = seconds(small, 20), seconds(large, 10)
    report("standard mean with its error, n = 1e6 / 1e5: time", b / a, f"{b:.3f} s", at_most=15)
    low, high = peak_bytes(small), peak_bytes(large)
    report(
        "standard mean with its error, n = 1e6 / 1e5: memory",
        high / low,
        f"{high / 1e6:.0f} MB",
        at_most=12,
    )
    default = seconds(job(10**6), 2)
    report("n = 1e6: the default mean and interval / the standard", default / b, f"{default:.2f} s")
    few, many = (peak_bytes(job(10**4, interval="percentile", n_resamples=k)) for k in (200, 4000))
    report(
        "bootstrap at n = 1e4, 4,000 / 200 resamples: memory", many / few, f"{many / 1e6:.0f} MB"
    )


def domains():
    def job(n, size):
        s = pyjps.draw_jps("normal(9, 1)", n, size, rng=1)
        inside, other = np.arange(n) % 3 == 0, 20 - s.y
        return lambda: (pyjps.mean(s, domain=inside), pyjps.ratio(s, other, "y"))

    small, large, wide = job(10**4, 5), job(10**5, 5), job(10**5, 50)
    for what, more, less in (("n = 1e5 / 1e4", large, small), ("H = 50 / 5", wide, large)):
        time, memory = seconds(more, 5), peak_bytes(more)
        what = f"a domain's mean and a ratio, {what}"
        report(f"{what}: time", time / seconds(less, 5), f"{time:.2f} s", at_most=12)
        report(f"{what}: memory", memory / peak_bytes(less), f"{memory / 1e6:.0f} MB", at_most=12)


def study(replicates, workers=1):
    methods = ["standard", "isotonic"]
    return lambda: pyjps.simulate(
        "normal",
        20,
        5,
        methods=methods,
        replicates=replicates,
        rng=1,
        workers=workers,
        progress=False,
    )


def simulation():
    count = 10**6
    ours = seconds(study(count), 3) / count
    rng = np.random.Generator(np.random.SFC64(1))
    floor = seconds(lambda: [rng.standard_normal((5, 1000, 20)).size for _ in range(200)]) / 200_000
    if shutil.which("Rscript"):
        theirs = float(subprocess.check_output(["Rscript", HERE / "loop.R"]))
        detail = f"{ours * 1e6:.2f} us against {theirs * 1e6:.0f} us"
        report(
            "simulation, n = 20, H = 5: R loop / ours, a replicate",
            theirs / ours,
            detail,
            at_least=40,
        )
    else:
        print("The comparison with an R loop was not run: there is no Rscript.")
    few, many = (
        peak_bytes(lambda at=at: pyjps.simulate("uniform", 20, 5, target="cdf", at=at, rng=1))
        for at in (np.linspace(0, 1, 1000), np.linspace(0, 1, 3000))
    )
    report(
        "simulate, 3,000 / 1,000 thresholds: memory", many / few, f"{many / 1e6:.0f} MB", at_most=3
    )
    report(
        "simulation: ours / drawing the random numbers alone",
        ours / floor,
        f"{floor * 1e6:.2f} us to draw",
    )


def workers():
    one, two = (seconds(study(10**7, count), 2) for count in (1, 2))
    report("1e7 replicates: one worker / two", one / two, f"{two:.1f} s on two", at_least=1.6)

    def draw(seed):
        rng, out = np.random.default_rng(seed), np.empty(10**6)
        for _ in range(10):
            rng.standard_normal(out=out)

    # A busy or shared machine may not deliver two cores; this shows what it did deliver.
    with ThreadPoolExecutor(2) as pool:
        one, two = (seconds(lambda m=m: list(m(draw, range(40))), 2) for m in (map, pool.map))
    report("the machine's own: drawing on one thread / two", one / two, "")
    few, many = peak_bytes(study(10**5)), peak_bytes(study(10**7))
    report("peak memory, 1e7 / 1e5 replicates", many / few, f"{many / 1e6:.0f} MB", at_most=1.1)


if __name__ == "__main__":
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )
    jobs = [waiting.first_answer, waiting.first_estimate, waiting.planning, waiting.from_r]
    jobs += [waiting.small_sample, waiting.wide_sets, waiting.several_rankers, waiting.comparing]
    jobs += [restricted, combined, scaling, domains, simulation, workers]
    jobs += [reading.long_lists, reading.small_frame, maps.large_image]
    jobs += [large_surveys.many_domains, large_surveys.peak_memory]
    jobs += [waiting.studies, waiting.all_studies]
    everything = {job.__name__: job for job in jobs}
    for name in sys.argv[1:] or everything:
        everything[name]()
