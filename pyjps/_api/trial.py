"""The analysis of a field trial."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, Unpack, cast

import pandas as pd

from .. import _checks as check
from .._arguments import public
from .._fits.method_table import METHODS, MethodOptions, method_options
from .._inference.intervals.options import critical_value
from .._notes import note_texts
from .._options import Option
from .._origin import UNNAMED
from .._plots import draw_treatments
from .._reading.clusters import TrialData, read_trial
from .._reading.options import Measured, Rankers, ReadOptions, SampleOptions, SetSize
from .._reading.samples import given_options
from .._reading.table import as_names
from .._results import Result, p_in_table, p_in_words, show, wrapped
from .._trials.analysis import analyse
from .._trials.letters import compact_letters
from .._trials.plot_means import PlotMeans, plot_means
from .._types import Names, TableSource
from .options import Canvas, ConfidenceLevel, MethodChoice

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_PAIRS_SHOWN = 45


class Trial(Result):
    """The analysis of a field trial, which `trial` returns.

    Attributes
    ----------
    statistic : float
        The F statistic of the treatments.
    p_value : float
        The p-value of the hypothesis that all treatments have the same mean.
    df : tuple of int
        The degrees of freedom of the treatments and of the residual.
    anova : DataFrame
        The analysis of variance of the plots' means, after those of one treatment in one block
        are averaged. Treatments are adjusted for blocks.
    means : DataFrame
        A row for each ``treatment``, with its number of ``plots``, its ``estimate`` (adjusted for
        blocks), ``standard_error``, ``low``, ``high`` and ``letters``. Two treatments share a
        letter unless Tukey's comparison shows that they differ. The highest mean has "a".
    contrasts : DataFrame
        Tukey's comparisons: a row for each pair, with ``first``, ``second``, the ``estimate`` of
        first minus second, its ``standard_error``, and ``low``, ``high`` and ``p_value``, which
        hold for all the pairs at once.
    plots : DataFrame
        A row for each ``plot`` that was used, with its ``treatment``, any ``block``, ``n``, its
        ``mean``, and the ``standard_error`` of that.
    within_share : float or None
        The share of the residual variance that comes from sampling within plots. Ranking reduces
        only that part. It is None if no plot has two units.
    name : str or None
        What was measured.
    method : str
        The method of each plot's mean. It is "srs" if the plots' own ranks were not used.
    confidence_level : float
        The confidence level, between 0 and 1.
    notes : tuple of str
        Remarks on the data and the method, including the warnings.
    warnings : tuple of str
        Those of the notes that give a reason to doubt the result.
    """

    def __init__(
        self, data: TrialData, plots: PlotMeans, confidence_level: float, call: Mapping[str, object]
    ) -> None:
        self._data, self._description, self._call = data, plots.description, call
        self.plots, self.method, self.confidence_level = plots.table, plots.method, confidence_level
        self.name = next(iter(data.samples.values())).name
        analysis = analyse(plots, data.order, confidence_level)
        fit, error = analysis.fit, analysis.standard_errors
        self._differences, self._adjustments = analysis.differences, analysis.adjustments
        self.anova, tested = fit.anova, fit.anova.iloc[-2]
        self.statistic, self.p_value = float(tested["F"]), float(tested["p_value"])
        self.df, self.within_share = (int(tested["df"]), fit.df), analysis.within_share
        margin = critical_value(confidence_level, fit.df) * error
        self.means = pd.DataFrame(
            {
                "treatment": analysis.treatments,
                "plots": self.plots["treatment"].value_counts()[analysis.treatments].to_numpy(),
                "estimate": fit.means,
                "standard_error": error,
                "low": fit.means - margin,
                "high": fit.means + margin,
                "letters": compact_letters(fit.means, analysis.differences.are_significant),
            }
        )
        texts = note_texts(plots.notes + analysis.adjustments + analysis.warnings)
        self.notes, self.warnings = texts["notes"], texts["warnings"]

    @cached_property
    def contrasts(self) -> pd.DataFrame:
        """Tukey's comparisons. They take a moment, so are worked out when first asked for."""
        return self._differences.to_frame([*self.means["treatment"]])

    def to_dict(self) -> dict[str, Any]:
        """Convert the analysis to plain Python values.

        Returns
        -------
        dict
            An item for each attribute, with a list of records in place of each table.
        """
        figures = ("name", "method", "statistic", "p_value", "within_share", "confidence_level")
        tables = ("anova", "means", "contrasts", "plots")
        return (
            {name: getattr(self, name) for name in figures}
            | {"df": list(self.df)}
            | {name: getattr(self, name).to_dict("records") for name in tables}
            | self._remarks()
        )

    def to_frame(self) -> pd.DataFrame:
        """Return the treatments' means as a table.

        Returns
        -------
        DataFrame
            A copy of `means`.
        """
        return self.means.copy()

    @public
    def plot(self, ax: Canvas = None) -> "Axes":
        """Draw each treatment's mean and interval, beside its plots. This needs matplotlib.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        title = f"F test of the treatments: p = {self.p_value:.2g}"
        names = self._data.treatment, self.name
        return draw_treatments(self.means, self.plots, self.confidence_level, names, title, ax)

    def _design(self) -> str:
        count = self.plots["block"].nunique() if "block" in self.plots else 0
        how = f"in {count} blocks" if count else "completely randomised"
        return (
            f"Trial of {len(self.means)} treatments ({self._data.treatment}), {how}: "
            f"{len(self.plots)} plots, with {self.plots['n'].sum():,} measured units."
        )

    def _answers(self) -> list[str]:
        """What to report, in sentences."""
        verb = "shows" if self.p_value < 1 - self.confidence_level else "does not show"
        sentences = [
            f"The trial {verb} that the treatments differ in mean {self.name or UNNAMED}: "
            f"F({self.df[0]}, {self.df[1]}) = {self.statistic:.2f}, {p_in_words(self.p_value)}."
        ]
        if verb == "shows" and (self.contrasts["p_value"] >= 1 - self.confidence_level).all():
            sentences.append(
                "But no pair of treatments is shown to differ. The F test rejects too often if "
                "their spreads are unequal, which the comparisons allow for."
            )
        if self.within_share is not None:
            share = f"About {self.within_share:.0%}" if self.within_share < 1 else "Nearly all"
            sentences.append(
                f"{share} of the error variance comes from sampling within plots. Ranking and more "
                "units reduce only that part; the rest takes more plots."
            )
        return sentences

    def _shown(self, table: pd.DataFrame) -> pd.DataFrame:
        """As text, to the precision that the standard errors support."""
        level, error = f"{100 * self.confidence_level:g}%", self.means["standard_error"].min()
        names = {"low": f"{level} low", "high": f"{level} high", "p_value": "p-value"}
        table = table.copy()
        scales = dict.fromkeys(
            ("sum_of_squares", "mean_square"), self.anova["mean_square"].iloc[-1]
        )
        for name in table.select_dtypes(float):
            scale = (scales | {"F": 1.0}).get(name, error)
            table[name] = [
                p_in_table(x) if name == "p_value" and x == x else show(x, scale)
                for x in table[name]
            ]
        return table.rename(columns=lambda name: names.get(name, name.replace("_", " ")))

    def _captioned_tables(self, most_pairs: int) -> dict[str, pd.DataFrame]:
        shown = self._shown
        pairs, caption = self.contrasts, "Tukey's comparisons, which hold for all pairs at once"
        if len(pairs) > most_pairs:
            caption += f": the {most_pairs} clearest of {len(pairs):,}"
            pairs = pairs.nsmallest(most_pairs, "p_value")
        adjusted = ", adjusted for blocks" * ("block" in self.plots)
        of_means = f"Treatment means{adjusted}; those that share a letter are not shown to differ"
        return {
            "Analysis of variance of the plots' means": shown(self.anova),
            of_means: shown(self.means).rename(columns={"estimate": "mean"}),
            caption: shown(pairs).rename(columns={"estimate": "first - second"}),
        }

    def _headline(self) -> str:
        return "\n".join(wrapped([self._design(), *self._answers()]))

    def _tables(self) -> dict[str, pd.DataFrame]:
        return self._captioned_tables(MOST_PAIRS_SHOWN)


class TrialColumns(TypedDict, total=False):
    plot: Annotated[
        str | None,
        Option(
            "The column of the plots, which may be numbered afresh in each block or treatment. It "
            "can be left out for a sheet that was drawn by plot, or if each block has each "
            "treatment once.",
            placeholder="COL",
            label="Plot of a trial",
        ),
    ]
    block: Annotated[
        Names | None,
        Option(
            "The column of the blocks, if the trial has them; or several, such as the site and "
            "the block.",
            placeholder="COL",
            label="Block of a trial",
        ),
    ]
    separate: Annotated[
        bool,
        Option(
            "Each plot was ranked in its own sets. Otherwise, unless the table shows that, a "
            "plot's mean is not corrected by its ranks.",
            default=False,
            label="Each plot was ranked in its own sets",
        ),
    ]
    y: Measured
    ranks: Rankers


class TrialOptions(TrialColumns, MethodChoice, SampleOptions, MethodOptions, total=False):
    confidence_level: ConfidenceLevel


@public
def trial(
    source: TableSource,
    set_size: SetSize = None,
    *,
    treatment: Annotated[str, Option("The column of the treatments.", placeholder="COL")],
    **options: Unpack[TrialOptions],
) -> Trial:
    """Analyse a completely randomised or block trial that has a ranked sample in each plot.

    The units of one plot share its soil and its luck, so they are not replicates of the treatment.
    Each plot is reduced to its mean, and the treatments are compared on those.

    Parameters
    ----------
    source : path, data frame or dict of columns
        The table, in any form that `read_sample` takes. A plot whose measurements are all empty is
        lost, and is left out with a warning.
    method
        It gives each plot's mean, if the plot had its own sets. `mean` describes them all. On JPS,
        the default takes its slope on the rank from the other plots.
    design
        This and the other options of a design say how the units were drawn within each plot.
    detection_limit
        A trial with non-detects is refused.

    Returns
    -------
    Trial
        The F test, the treatments' means with their intervals and letters, and Tukey's comparisons.

    Notes
    -----
    The plots of one treatment in one block are averaged, which makes the analysis valid for the
    main treatment of a split plot. The model is then fitted by least squares::

        plot's mean = treatment + block + error

    If the spread within plots differs between the treatments, each gets an error variance of its
    own in the intervals and comparisons. The F test always pools them. Blocks count as fixed, so a
    treatment's interval is for its mean in these blocks.

    References
    ----------
    The F test is that of R's ``aov`` on the plots' means, and with one error variance the
    comparisons are those of ``TukeyHSD``. ``docs/methods-tables.md`` has the evidence.

    Examples
    --------
    >>> import pyjps
    >>> table = {
    ...     "block": [1] * 4 + [2] * 4 + [3] * 4,
    ...     "variety": list("aabb") * 3,
    ...     "rank": [1, 2] * 6,
    ...     "grain": [3, 5, 6, 8, 4, 5, 7, 10, 2, 6, 6, 7],
    ... }
    >>> result = pyjps.trial(table, 2, treatment="variety", block="block", design="rss")
    >>> result.df, round(result.p_value, 3)
    ((1, 2), 0.019)
    """
    reading = cast(ReadOptions, {**options, "set_size": set_size})
    level = check.fraction(options["confidence_level"], "confidence_level")
    method, of_method = check.choice(options["method"], "method", METHODS), method_options(options)
    plot, block = options["plot"], options["block"]
    separate = check.flag(options["separate"], "separate")
    data = read_trial(source, treatment, as_names(plot), as_names(block), separate, reading)
    call: dict[str, object] = {"treatment": treatment, "plot": plot, "block": block}
    call |= {"separate": True} if separate else {}
    call |= {"method": method, "confidence_level": level, **given_options(reading), **of_method}
    return Trial(data, plot_means(data, method, of_method), level, call)
