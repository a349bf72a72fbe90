"""What a user can ask of an interval."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from scipy.special import stdtrit

from ... import _checks as check
from ..._arrays import Array
from ..._designs.rank_variances import Formula
from ..._errors import InputError
from ..._messages import Argument, Message, Remedy
from ..._notes import Kind, Note, Notes

Alternative = Literal["two-sided", "less", "greater"]
Interval = Literal[
    "auto",
    "conservative",
    "t",
    "percentile",
    "studentized",
    "exact",
    "empirical_likelihood",
    "kaplan_meier",
]
StandardError = Literal["auto", "jackknife", "bootstrap", Formula]


_ALTERNATIVES, _INTERVALS, _STANDARD_ERRORS = map(get_args, (Alternative, Interval, StandardError))
WITHOUT_INTERVAL = Remedy("For the estimate alone", interval=None)
USUAL_INTERVAL = Remedy(interval="auto")
USUAL_ERROR = Remedy(standard_error="auto")
_UNUSED_GENERATOR = np.random.default_rng(0)


@dataclass(frozen=True)
class IntervalOptions:
    """The standard error and interval that are wanted beside an estimate."""

    interval: Interval | None = "auto"
    confidence_level: float = 0.95
    standard_error: StandardError = "auto"
    n_resamples: int = 1999
    alternative: Alternative = "two-sided"

    @classmethod
    def checked(cls, **given: Any) -> "IntervalOptions":
        """From a call's options, of which those that do not concern the interval are ignored."""
        asked = vars(cls()) | given
        # The command's help lists the British spelling too.
        interval = "studentized" if asked["interval"] == "studentised" else asked["interval"]
        options = cls(
            None if interval is None else check.choice(interval, "interval", _INTERVALS),
            check.fraction(asked["confidence_level"], "confidence_level"),
            check.choice(asked["standard_error"], "standard_error", _STANDARD_ERRORS),
            check.whole(asked["n_resamples"], "n_resamples", 2, 10**7),
            check.choice(asked["alternative"], "alternative", _ALTERNATIVES),
        )
        if options.tail >= 0.5:
            raise InputError(
                "a one-sided limit needs ", Argument("confidence_level"), " to be above 0.5"
            )
        if options.interval == "kaplan_meier" and options.alternative != "less":
            raise InputError(
                "the Kaplan-Meier mean errs upward, so it gives an upper limit alone",
                remedies=[Remedy(alternative="less")],
            )
        return options

    @property
    def back_to_default(self) -> Remedy:
        """The remedy that undoes the choice of an interval, of a standard error, or of both."""
        chosen = {
            "interval": not self.is_automatic,
            "standard_error": self.standard_error != "auto",
        }
        return Remedy("", None, **{name: "auto" for name in chosen if chosen[name]})

    @property
    def resamples(self) -> bool:
        return self.interval in ("percentile", "studentized") or self.standard_error == "bootstrap"

    @property
    def is_automatic(self) -> bool:
        """Whether the interval is the target's own, in its default form or its conservative one."""
        return self.interval in ("auto", "conservative", "kaplan_meier")

    @property
    def is_default(self) -> bool:
        """Whether the standard error is the target's own too."""
        return self.is_automatic and self.standard_error == "auto"

    @property
    def is_cautious(self) -> bool:
        """A one-sided limit is used to show that a level is safe, so it is always conservative."""
        return self.interval == "conservative" or self.alternative != "two-sided"

    @property
    def bootstraps_error(self) -> bool:
        """Whether the standard error is the bootstrap's, as it is with a percentile interval."""
        by_default = self.standard_error == "auto" and self.interval == "percentile"
        return by_default or self.standard_error == "bootstrap"

    def generator(self, rng: check.Seed) -> np.random.Generator:
        """Making one costs a tenth of a small analysis, so one that draws nothing is spared it."""
        if self.resamples or not isinstance(rng, int | float | None):
            return check.repeatable_generator(rng)
        if rng is not None:
            check.whole(rng, "rng", 0)
        return _UNUSED_GENERATOR

    @property
    def tail(self) -> float:
        """The chance that one limit is on the wrong side."""
        return (1 - self.confidence_level) / (2 if self.alternative == "two-sided" else 1)

    def critical_value(self, df: Array | float) -> Array:
        if isinstance(df, np.ndarray) and df.size > 16 and df.min() == df.max():
            return np.full(df.shape, -stdtrit(df.flat[0], self.tail))  # the quantile is slow
        return -stdtrit(df, self.tail)

    def opened(self, low: Array, high: Array, ends: tuple[float, float]) -> tuple[Array, Array]:
        """The limits, with the one that was not asked for moved to the end of the range."""
        if self.alternative == "less":
            low = np.full_like(low, ends[0])
        if self.alternative == "greater":
            high = np.full_like(high, ends[1])
        return low, high

    def width(self, estimate: Array, low: Array, high: Array) -> Array:
        """That of a one-sided interval is from the estimate to its limit."""
        one_sided = {"less": high - estimate, "greater": estimate - low}
        return one_sided.get(self.alternative, high - low)

    def score(self, estimate: Array, low: Array, high: Array, truth: Array) -> Array:
        """The interval score: its width, plus the distance by which it misses over `tail`."""
        miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
        return self.width(estimate, low, high) + miss / self.tail

    def is_unbounded(self, low: Array | float, high: Array | float) -> Array:
        """Whether a limit that was asked for is infinite."""
        asked = {"two-sided": [low, high], "less": [high], "greater": [low]}[self.alternative]
        return np.asarray(~np.isfinite(np.array(asked)).all(axis=0))

    def check_bounded(self, low: float, high: float, *remedies: Remedy) -> Notes:
        """A note if a limit that was asked for is infinite."""
        if not self.is_unbounded(low, high):
            return ()
        text = "The sample is too small to bound this on one side, or on both."
        return (Note(Kind.METHOD, Message(text, remedies=remedies)),)


def critical_value(confidence_level: float, df: Array | float) -> Array:
    return stdtrit(df, (1 + confidence_level) / 2)
