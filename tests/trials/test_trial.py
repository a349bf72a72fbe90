"""Field trials, against the plots' means worked out by hand, and against R."""

import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from measure_trials import ranked_units
from scipy import stats

import pyjps
from pyjps._trials.letters import compact_letters

ROLES = {"treatment": "variety", "plot": "plot", "block": "block", "design": "rss"}


def field(varieties="ABCD", blocks=4, cycles=2, between=1.0, seed=0):
    rng, rows = np.random.default_rng(seed), []
    for plot, (block, variety) in enumerate(itertools.product(range(blocks), varieties), 101):
        level = 20 + block + 0.8 * varieties.index(variety) + between * rng.normal()
        for rank in [1, 2, 3] * cycles:
            value = level + np.sort(rng.normal(0, 2, 3))[rank - 1]
            rows.append((f"B{block}", plot, variety, rank, value))
    return pd.DataFrame(rows, columns=["block", "plot", "variety", "rank", "grain"])


def with_spreads(rows, **spreads):
    """Give each plot a standard deviation of 2, or that which is named for its variety."""
    by_plot = rows.groupby("plot")["grain"]
    mean, spread = by_plot.transform("mean"), rows["variety"].map(lambda v: spreads.get(v, 2))
    return rows.assign(grain=mean + spread * (rows["grain"] - mean) / by_plot.transform("std"))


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
    return with_spreads(rows[is_sown])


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


def test_a_split_plot_s_main_treatment_is_tested_as_in_aov_s_main_plot_stratum(r):
    rows = field(blocks=5)
    rows["water"] = rows["variety"].map({"A": "dry", "B": "dry", "C": "wet", "D": "wet"})
    result = pyjps.trial(rows, 3, **ROLES | {"treatment": "water"})
    code = """w <- factor(v %in% c('C', 'D')); s <- factor(v %in% c('B', 'D'))
        main <- b:w
        summary(aov(y ~ b + w * s + Error(main)))[[1]][[1]][2, 4:5]"""
    assert (result.statistic, result.p_value) == pytest.approx(tuple(in_r(r, rows, code)))
    assert result.df == (1, 4) and result.means["plots"].tolist() == [10, 10]


def test_the_plots_of_a_single_block_are_not_averaged():
    rows = field().assign(block="only")
    without = pyjps.trial(rows, 3, **ROLES | {"block": None})
    assert pyjps.trial(rows, 3, **ROLES).p_value == pytest.approx(without.p_value)


def test_several_columns_may_name_a_block():
    rows = field()
    expected = pyjps.trial(rows, 3, **ROLES)
    rows = rows.assign(site=rows["block"] > "B1", block=rows["block"].isin(["B1", "B3"]))
    result = pyjps.trial(rows, 3, **ROLES | {"block": ["site", "block"]})
    pd.testing.assert_frame_equal(result.anova, expected.anova)
    assert pyjps.trial(rows, 3, **ROLES).df == (3, 3)


def test_a_treatment_with_a_wider_spread_gets_a_wider_interval():
    rows = field(between=3)
    pooled, result = (pyjps.trial(with_spreads(rows, B=b), 3, **ROLES) for b in (2, 6))
    assert result.p_value == pytest.approx(pooled.p_value)
    assert pooled.means["standard_error"].tolist() == pytest.approx(
        [np.sqrt(pooled.anova["mean_square"].iloc[-1] / 4)] * 4
    )
    # B's variance within plots is 36, and the average is 12.
    errors = result.means["standard_error"].to_numpy()
    assert errors[1] == pytest.approx(np.sqrt(3) * pooled.means["standard_error"][1])
    assert (np.delete(errors, 1) < pooled.means["standard_error"][0]).all()
    assert result.contrasts["standard_error"][0] == pytest.approx(np.hypot(*errors[:2]))


def test_a_treatment_with_fewer_units_a_plot_gets_a_wider_interval():
    rows = field(cycles=4, between=0).assign(rank=1)
    rows = rows[(rows["variety"] != "A") | ~rows["plot"].duplicated()]
    errors = pyjps.trial(rows, 1, **ROLES).means["standard_error"]
    assert errors[0] > 2 * errors[1:].max()


@pytest.mark.parametrize("rows_kept", [slice(None, None, 6), slice(None)])
def test_plots_that_show_no_spread_leave_one_error_variance(rows_kept):
    rows = field().assign(grain=lambda rows: rows.groupby("plot")["grain"].transform("mean"))
    errors = pyjps.trial(rows[rows_kept].assign(rank=1), 1, **ROLES).means["standard_error"]
    assert np.ptp(errors) < 1e-12


def jps_field(seed=0, n=4):
    rows = field(cycles=2, seed=seed).groupby("plot").head(n).reset_index(drop=True)
    values, ranks = ranked_units("lognormal(0, 1)", "jps", (16, n), np.random.default_rng(seed))
    return rows.assign(grain=rows["plot"] % 4 + values.ravel(), rank=ranks.ravel() + 1)


JPS = ROLES | {"design": "jps"}


def test_a_jps_plot_is_corrected_by_the_slope_within_the_other_plots():
    rows = jps_field()
    result = pyjps.trial(rows, 3, **JPS, separate=True)
    for plot in result.plots.itertuples():
        is_in = rows["plot"] == int(plot.plot)
        others = rows[~is_in]
        design = np.column_stack([others["rank"], pd.get_dummies(others["plot"])])
        slope = np.linalg.lstsq(design.astype(float), others["grain"])[0][0]
        spreads = others.groupby(["variety", "plot"])["grain"].std()
        slope *= min(spreads[plot.treatment].mean() / spreads.mean(), 1)
        corrected = rows["grain"][is_in] - slope * (rows["rank"][is_in] - 2)
        assert (plot.mean, plot.standard_error) == pytest.approx(
            (corrected.mean(), corrected.sem())
        )


def remedies_of(result):
    return [dict(r.options) for note in result.notes for r in getattr(note, "remedies", ())]


@pytest.mark.parametrize("method", ["auto", "standard"])
def test_jps_ranks_are_not_used_unless_each_plot_is_known_to_have_its_own_sets(method):
    rows = jps_field()
    result = pyjps.trial(rows, 3, **JPS, method=method)
    assert result.plots["mean"].tolist() == pytest.approx(plot_means(rows)["grain"].tolist())
    assert result.method == "srs" and remedies_of(result) == [{"separate": True}]
    assert len(result.warnings) == (method != "auto")


def test_another_method_s_option_is_refused_even_if_the_ranks_are_not_used():
    with pytest.raises(pyjps.InputError) as refusal:
        pyjps.trial(jps_field(), 3, **JPS, empty="below")
    assert "empty" in refusal.value.arguments


def test_nothing_is_asked_where_the_sets_make_no_difference():
    assert not remedies_of(pyjps.trial(jps_field(), 3, **JPS, method="srs"))
    rows = field().groupby("plot").head(4)  # two units of rank 1 in every plot
    result = pyjps.trial(rows, 3, **ROLES)
    expected = rows.groupby(["plot", "rank"])["grain"].mean().groupby("plot").mean()
    assert result.plots["mean"].tolist() == pytest.approx(expected.tolist())
    assert not remedies_of(result)


def test_an_rss_whose_plots_have_different_ranks_is_weighted_as_one_sample():
    rows = field().groupby("plot").head(4).drop(index=1)
    result = pyjps.trial(rows, 3, **ROLES)
    sample = pyjps.Sample(rows["grain"], rows["rank"], 3, design="rss")
    for plot in result.plots.itertuples():
        members = (rows["plot"] == int(plot.plot)).to_numpy()
        expected = pyjps.mean(sample, domain=members, method="standard", interval=None)
        assert plot.mean == pytest.approx(expected.estimate)
    assert [dict(r.options) for r in result.warnings[0].remedies] == [{"separate": True}]
    # On its own, the first plot has no unit of rank 2.
    assert len(pyjps.trial(rows, 3, **ROLES, separate=True).plots) == 15


def test_an_rss_with_no_unit_of_some_rank_is_refused():
    rows = field().query("rank < 3").iloc[1:]
    assert asked(rows) == [{"separate": True}]


def sheet_of_plants(**drawing):
    """In each plot the height runs from 0 to 1, and the variety adds to it."""
    rng = np.random.default_rng(0)
    plants = field(cycles=20).drop(columns=["rank", "grain"])
    plants["height"] = rng.random(len(plants)) + plants["plot"] % 4
    plants.insert(0, "plant", range(len(plants)))
    sheet = pyjps.field_sheet(
        plants, set_size=3, column="plant", rank_by="height", rng=1, **drawing
    )
    return sheet.assign(grain=sheet["height_1"] + rng.normal(0, 0.1, len(sheet)))


def test_a_sheet_shows_whether_each_plot_had_its_own_sets():
    roles = ROLES | {"design": None, "y": "grain"}
    by_plot = pyjps.trial(sheet_of_plants(n=5, by="plot"), **roles)
    assert by_plot.method == "auto" and not remedies_of(by_plot)
    mixed = sheet_of_plants(n=160, carry=["block", "plot", "variety"])
    result = pyjps.trial(mixed, **roles)
    assert result.method == "srs" and not remedies_of(result)
    assert asked(mixed, **roles, separate=True) == [{"separate": False}, {"as_is": True}]


def test_a_sheet_that_was_drawn_by_subplot_may_be_analysed_by_main_plot():
    sheet = sheet_of_plants(n=5, by="plot")
    sheet = sheet.assign(main=(sheet["plot"].astype(int) - 101) // 2, wet=sheet["variety"] > "B")
    result = pyjps.trial(sheet, treatment="wet", block="block", plot="main", y="grain")
    assert result.df == (1, 3)


def letters_by_search(means, differ):
    """Give a letter to each largest set of means of which no two differ, from the highest down."""
    order = np.argsort(-means)
    sets = [
        members
        for size in range(1, len(means) + 1)
        for members in itertools.combinations(range(len(means)), size)
        if not differ[np.ix_(order[[*members]], order[[*members]])].any()
    ]
    largest = sorted(a for a in sets if not any(set(a) < set(b) for b in sets))
    return [
        "".join(chr(97 + k) for k, members in enumerate(largest) if place in members)
        for place in np.argsort(order)
    ]


def test_the_letters_are_those_of_a_search_of_all_sets():
    rng = np.random.default_rng(0)
    for means in rng.normal(size=(100, 6)):
        differ = np.abs(means[:, None] - means) > rng.uniform(0.1, 3)
        assert compact_letters(means, differ) == letters_by_search(means, differ)


def test_two_means_share_a_letter_exactly_if_they_do_not_differ_whatever_the_pattern():
    rng = np.random.default_rng(0)
    for share in rng.random(100):
        differ = np.triu(rng.random((8, 8)) < share, 1)
        letters = compact_letters(rng.normal(size=8), differ | differ.T)
        for i, j in itertools.combinations_with_replacement(range(8), 2):
            assert set(letters[i]).isdisjoint(letters[j]) == differ[i, j]


def test_the_letters_go_on_after_the_alphabet():
    letters = compact_letters(-np.arange(110.0), ~np.eye(110, dtype=bool))
    assert len(set(letters)) == 110 and letters[51:53] == ["Z", "a2"]


def test_a_trial_s_letters_follow_tukey_hsd(r):
    rows = with_spreads(field("ABCDEFGH", between=0.5))
    p_values = iter(in_r(r, rows, "TukeyHSD(aov(y ~ b + v), 'v')$v[, 4]"))
    differ = np.zeros((8, 8), bool)
    for i, j in itertools.combinations(range(8), 2):
        differ[i, j] = differ[j, i] = next(p_values) < 0.05
    means = pyjps.trial(rows, 3, **ROLES).means
    assert means["letters"].tolist() == letters_by_search(means["estimate"].to_numpy(), differ)
    assert means["letters"].nunique() > 3


def test_one_far_value_is_warned_of_by_its_row():
    rows = field()
    rows.loc[40, "grain"] *= 10
    (warning,) = [text for text in pyjps.trial(rows, 3, **ROLES).warnings if "far from" in text]
    assert warning.place.row == 41
