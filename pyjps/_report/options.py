"""The options of `report`, which the command's estimate shares."""

from collections.abc import Sequence
from typing import Annotated, TypedDict

from .._api.field_options import Overwrite
from .._api.options import QUANTILE_LEVELS, AnyQuantity, InferenceOptions, OtherColumn
from .._fits.method_table import Method, MethodOptions
from .._options import Option
from .._types import Column, Condition, Names, Numbers


class SubjectOptions(TypedDict, total=False):
    """Which columns and groups are analysed."""

    of: OtherColumn
    domain: Annotated[
        Condition | None,
        Option(
            "A column whose levels were ranked together, and are each to be estimated; or one "
            "subgroup, such as sex=f.",
            placeholder="COL",
        ),
    ]
    contrast: Annotated[
        Sequence[object] | None,
        Option("Two groups, to get the first one's mean minus the second's.", placeholder="LEVEL"),
    ]
    ratio: Annotated[
        Sequence[Column] | None,
        Option("Two columns, to get the first one's mean over the second's.", placeholder="COL"),
    ]


class QuantityOptions(TypedDict, total=False):
    """What is estimated, and by which methods."""

    quantity: AnyQuantity
    method: Annotated[
        Method | Names | None,
        Option(
            "One method or several; by default, all that apply. The first is the one reported.",
            placeholder="METHOD",
        ),
    ]
    p: Annotated[Numbers | None, QUANTILE_LEVELS]
    null: Annotated[
        float | None, Option("A value to test the estimate against.", placeholder="VALUE")
    ]


class QuestionOptions(QuantityOptions, InferenceOptions, MethodOptions):
    """Everything that can be asked of one column."""


class PageOptions(TypedDict, total=False):
    title: Annotated[str | None, Option("The report's heading.")]
    overwrite: Overwrite


class ReportOptions(SubjectOptions, QuestionOptions, PageOptions, total=False):
    """What `report` takes by name alone."""

    methods: Annotated[Names | None, Option("Another name for the method or methods.")]
    command: Annotated[
        str | None, Option("The code that the page gives for repeating it, in place of its own.")
    ]
