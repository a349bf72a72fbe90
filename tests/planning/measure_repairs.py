"""The bias and MSE of an RSS's mean after a repair: python tests/planning/measure_repairs.py"""

import numpy as np

import pyjps

CASES = [
    ("lognormal", [4, 4, 4]),
    ("lognormal", [8, 7, 4]),
    ("lognormal", [10, 10, 10]),
    ("gamma(2)", [8, 7, 4]),
    ("normal(10, 1)", [8, 7, 4]),
]


def repaired(population, counts, variances_of, replicates):
    """The relative bias with its standard error, the MSE, and the average number of units.

    The added units are independent of the rest, so their moments stand in for draws of them.
    """
    rng, size = np.random.default_rng(1), len(counts)
    many = pyjps.draw_rss(population, 600_000, size, ranking=0.9, rng=rng)
    by_rank = np.array([many.y[many.ranks == h + 1] for h in range(size)])
    means, variances = by_rank.mean(axis=1), by_rank.var(axis=1)
    errors, totals = np.zeros((2, replicates, size))
    for error, total in zip(errors, totals, strict=True):
        values = [rng.choice(some, count) for some, count in zip(by_rank, counts, strict=True)]
        ranks = np.repeat(np.arange(size) + 1, counts)
        sample = pyjps.Sample(np.concatenate(values), ranks, size, design="rss")
        table = pyjps.top_up(sample, method="adjusted_neyman", variances=variances_of(values))
        error[:], total[:] = [*map(np.sum, values)] - means * counts, table["total"]
    # The errors have a mean of zero, so only their covariance with the weights is a bias.
    bias = (errors * (1 / totals - np.mean(1 / totals, axis=0))).mean(axis=1) / means.mean()
    of_added = ((totals - counts) * variances / totals**2).sum(axis=1) / size**2
    mse = np.mean((errors / totals).mean(axis=1) ** 2 + of_added)
    return bias.mean(), bias.std() / replicates**0.5, mse, totals.sum(axis=1).mean()


def default_variances(values):
    return None


def sample_variances(values):
    return [some.var(ddof=1) for some in values]


if __name__ == "__main__":
    for case in CASES:
        for rule in (default_variances, sample_variances):
            bias, error, mse, n = repaired(*case, rule, 2000)
            print(*case, rule.__name__, f"bias {bias:.2%} ({error:.2%}), MSE {mse:.4f}, n {n:.1f}")
