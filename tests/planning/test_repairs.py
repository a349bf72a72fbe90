"""A repair that follows a small sample's own variances would leave its mean too low."""

from measure_repairs import default_variances, repaired


def test_adjusted_neyman_leaves_a_skewed_mean_nearly_unbiased():
    bias, error, _, units = repaired("lognormal", [8, 7, 4], default_variances, 300)
    assert abs(bias) + 3 * error < 0.01
    assert units > 21
