"""Timing, and printing a ratio beside its target."""

import time
import tracemalloc


def seconds(function, repeats=5, warm=True):
    """The fastest of several runs, after one to warm up."""
    times = []
    for _ in range(repeats + warm):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times[warm:])


def in_turn(*functions, repeats):
    """The fastest run of each. They take turns, so that a busy moment slows all of them."""
    rounds = [[seconds(function, 1, warm=False) for function in functions] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_bytes(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report(what, ratio, detail, at_least=None, at_most=None):
    verdict = ""
    if at_least is not None:
        verdict = f"{'met' if ratio >= at_least else 'MISSED'}: at least {at_least}"
    if at_most is not None:
        verdict = f"{'met' if ratio <= at_most else 'MISSED'}: at most {at_most}"
    print(f"{what:<62}{ratio:>9.2f}  {verdict:<21}{detail}", flush=True)
