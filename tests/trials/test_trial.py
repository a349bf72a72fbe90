"""Field trials, against the plots' means worked out by hand, and against R."""

import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import pyjps

ROLES = {"treatment": "variety", "plot": "plot", "block": "block", "design": "rss"}


def field(varieties="ABCD", blocks=4, cycles=2, between=1.0, seed=0):
    rng, rows = np.random.default_rng(seed), []
    for plot, (block, variety) in enumerate(itertools.product(range(blocks), varieties), 101):
        level = 20 + block + 0.8 * varieties.index(variety) + between * rng.normal()
        for rank in [1, 2, 3] * cycles:
            value = level + np.sort(rng.normal(0, 2, 3))[rank - 1]
            rows.append((f"B{block}", plot, variety, rank, value))
    return pd.DataFrame(rows, columns=["block", "plot", "variety", "rank", "grain"])


def plot_means(rows):
    return rows.dropna().groupby(["block", "plot", "variety"], as_index=False)["grain"].mean()


def in_r(r, rows, code):
    means = plot_means(rows)
    columns = (
        r["as.numeric"](means["grain"].tolist()),
        *(r["as.character"](means[name].tolist()) for name in ("variety", "block")),
    )
    opening = "function(y, v, b) { v <- factor(v); b <- factor(b); "
    return np.array(r(f"{opening} as.numeric({{ {code} }}) }}")(*columns))


def test_a_completely_randomised_trial_is_scipy_s_analysis_of_the_plots_means():
    rows = field().query("plot != 103")
    result = pyjps.trial(rows.drop(columns="block"), 3, **ROLES | {"block": None})
    groups = [part["grain"] for _, part in plot_means(rows).groupby("variety")]
    assert (result.statistic, result.p_value) == pytest.approx(tuple(stats.f_oneway(*groups)))
    tukey = stats.tukey_hsd(*groups)
    for pair in result.contrasts.itertuples():
        place = "ABCD".index(pair.first), "ABCD".index(pair.second)
        assert pair.p_value == pytest.approx(tukey.pvalue[place], abs=1e-6)
        assert pair.low == pytest.approx(tukey.confidence_interval().low[place])


def test_a_block_trial_matches_aov_and_tukey_hsd(r):
    rows = field()
    result = pyjps.trial(rows, 3, **ROLES)
    theirs = in_r(r, rows, "unlist(summary(aov(y ~ b + v))[[1]])").reshape(5, 3).T
    assert result.anova.iloc[:, 1:].to_numpy() == pytest.approx(theirs, nan_ok=True)
    theirs = in_r(r, rows, "TukeyHSD(aov(y ~ b + v), 'v')$v").reshape(4, -1).T
    ours = result.contrasts[["estimate", "low", "high", "p_value"]]
    assert ours.to_numpy() == pytest.approx(theirs, abs=1e-5)


def test_a_lost_plot_matches_least_squares_in_r(r):
    rows = field()
    rows.loc[rows["plot"] == 106, "grain"] = np.nan
    result = pyjps.trial(rows, 3, **ROLES)
    assert "Left out plot '106'" in " ".join(result.warnings)
    assert result.p_value == pytest.approx(in_r(r, rows, "anova(lm(y ~ b + v))['v', 5]")[0])
    adjusted = "coef(summary(lm(y ~ 0 + v + b, contrasts = list(b = 'contr.sum'))))[1:4, 1:2]"
    ours = result.means[["estimate", "standard_error"]].to_numpy()
    assert ours.T.ravel() == pytest.approx(in_r(r, rows, adjusted))
    against_first = """k <- coef(summary(lm(y ~ v + b)))[2:4, ]
        ptukey(sqrt(2) * abs(k[, 3]), 4, 8, lower.tail = FALSE)"""
    assert result.contrasts["p_value"][:3].tolist() == pytest.approx(
        in_r(r, rows, against_first), abs=1e-5
    )


def incomplete_blocks(*blocks):
    """Each block has only the varieties that are named for it."""
    rows = field(blocks=len(blocks))
    is_sown = [row.variety in blocks[int(row.block[1:])] for row in rows.itertuples()]
    return rows[is_sown]


def test_a_difference_in_balanced_incomplete_blocks_has_the_textbook_error():
    """It is the root of 2 k s^2 / (lambda t): t treatments, in blocks of k, meet lambda times."""
    result = pyjps.trial(incomplete_blocks("AB", "AC", "AD", "BC", "BD", "CD"), 3, **ROLES)
    error = np.sqrt(2 * 2 * result.anova["mean_square"].iloc[-1] / (1 * 4))
    assert result.contrasts["standard_error"].tolist() == pytest.approx([error] * 6)


def test_tukey_s_comparisons_in_unbalanced_incomplete_blocks_match_lm(r):
    rows = incomplete_blocks("AB", "AB", "ABC", "BC", "CD", "CD", "AD")
    against_each_earlier = """do.call(rbind, lapply(1:3, function(base) {
        fit <- lm(y ~ relevel(v, base) + b)
        k <- coef(summary(fit))[(base + 1):4, , drop = FALSE]
        reach <- qtukey(0.95, 4, fit$df.residual) / sqrt(2) * k[, 2]
        p <- ptukey(sqrt(2) * abs(k[, 3]), 4, fit$df.residual, lower.tail = FALSE)
        cbind(k[, 1], k[, 2], k[, 1] - reach, k[, 1] + reach, p)
    }))"""
    contrasts = pyjps.trial(rows, 3, **ROLES).contrasts
    ours = contrasts[["estimate", "standard_error", "low", "high", "p_value"]].to_numpy()
    assert ours.T.ravel() == pytest.approx(in_r(r, rows, against_each_earlier), abs=1e-4)


def test_plots_may_be_numbered_afresh_or_not_at_all():
    rows, expected = field(), pyjps.trial(field(), 3, **ROLES).p_value
    renumbered = rows.assign(plot=(rows["plot"] - 101) % 4 + 1)
    assert pyjps.trial(renumbered, 3, **ROLES).p_value == pytest.approx(expected)
    without = rows.drop(columns="plot")
    assert pyjps.trial(without, 3, **ROLES | {"plot": None}).p_value == pytest.approx(expected)


def test_the_share_of_the_error_within_plots():
    within = 4 * (1 - 0.4775) / 6  # the variance of a perfectly ranked mean of 2 cycles of 3
    for between in (0.5, 1.5):
        result = pyjps.trial(field("ABCDEF", 40, between=between), 3, **ROLES)
        # With 195 degrees of freedom, the residual variance has a standard error of 10%.
        assert result.within_share == pytest.approx(within / (within + between**2), rel=0.35)


def test_the_p_values_of_many_pairs_are_interpolated_closely():
    result = pyjps.trial(field("ABCDEFGHIJKLM", 2, 1), 3, **ROLES)
    some = result.contrasts.iloc[::9]
    q = np.sqrt(2) * some["estimate"].abs() / some["standard_error"]
    assert some["p_value"].tolist() == pytest.approx(
        stats.studentized_range.sf(q, 13, 12), rel=1e-3
    )


def test_the_plot_shows_each_mean_and_each_plot():
    result = pyjps.trial(field(), 3, **ROLES)
    plots, means = result.plot(Figure().subplots()).lines[:2]
    assert plots.get_xdata() == pytest.approx(plot_means(field())["grain"].to_numpy())
    assert means.get_xdata() == pytest.approx(result.means["estimate"].to_numpy())


def mistyped():
    rows = field()
    rows.loc[2, "variety"] = "B"
    return rows


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (field(blocks=1), "need replicate plots"),
        (field("A"), "needs two treatments"),
        (mistyped(), "row 3: plot '101' has more than one treatment or block"),
        (field().query("(block < 'B2') == (variety < 'C')"), "share no block"),
        (field().assign(grain=["<19", *field()["grain"][1:]]), "below a detection limit"),
    ],
)
def test_a_trial_that_cannot_be_analysed_says_why(rows, cause):
    with pytest.raises(pyjps.InputError, match=cause):
        pyjps.trial(rows, 3, **ROLES)


def asked(rows, **roles):
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.trial(rows, 3, **ROLES | roles)
    return [dict(remedy.options) for remedy in refusal.value.remedies]


def test_plots_that_would_be_merged_for_want_of_their_column_are_asked_about():
    rows = field()
    assert pyjps.trial(rows, 3, **ROLES | {"plot": None}).p_value < 1
    rows["block"] = rows["block"].replace({"B2": "B0", "B3": "B1"})
    assert asked(rows, plot=None) == [{"plot": "plot"}, {"as_is": True}]


def test_plots_that_would_be_merged_for_want_of_their_blocks_are_asked_about():
    rows = field().assign(plot=lambda rows: (rows["plot"] - 101) % 4 + (rows["block"] > "B1"))
    assert asked(rows, block=None) == [{"block": "block"}, {"as_is": True}]


def test_a_trial_s_questions_name_no_option_that_it_lacks():
    assert asked(field().assign(units=["g", "kg"] * 48)) == [{"as_is": True}]


def test_treatments_are_sorted_by_their_numbers_or_by_a_factor_s_levels():
    rows = field()
    doses = dict(zip(rows["variety"].unique(), ["N150", "N50", "N100", "N0"], strict=True))
    rows["variety"] = rows["variety"].map(doses)
    order = ["N0", "N50", "N100", "N150"]
    assert pyjps.trial(rows, 3, **ROLES).means["treatment"].tolist() == order
    rows["variety"] = pd.Categorical(rows["variety"], order[::-1])
    assert pyjps.trial(rows, 3, **ROLES).means["treatment"].tolist() == order[::-1]
