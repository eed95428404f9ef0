"""The keys of a figure and of a table, alike in a spec, on the command line and in Python."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from ...inputs.errors import InputError
from ...inputs.parameters import Parameters

COLUMN_IN = 3.486
"""IEEEtran's column of 252 TeX points, which a figure of 3.5 inches would overfill."""
ITEM = "item"
"""The key that runs along a metric with a number for each user or other item."""
EVERY_INSTANCE = "all"
TRACED = ("objective", "distance", "gap")
"""The measures that a figure of bounds can show."""

_STATISTIC = r"mean|median|worst|min|max|sum|wins|p(?:100|\d\d?(?:\.\d+)?)"


def _value_text(value: Any) -> Any:
    """Swept values may be named as numbers or truth values."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return f"{value:.12g}" if isinstance(value, int | float) else value


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else () if value is None else value


def _statistic(text: str) -> str:
    if not re.fullmatch(_STATISTIC, text):
        raise InputError(
            f"is mean, median, worst, min, max, a percentile like p90, sum or wins, not {text!r}"
        )
    return text


def _file_stem(text: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]{0,120}", text):
        raise InputError("names a file, so it takes only letters, digits, - and _")
    return text


def _limit(value: Any) -> Any:
    is_percentage = isinstance(value, str) and re.fullmatch(r"[-+\d.]+ ?%", value)
    return float(value.rstrip(" %")) / 100 if is_percentage else value


Name = Annotated[str, BeforeValidator(_value_text)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_listed)]
Limit = Annotated[float | None, BeforeValidator(_limit)]
Inches = Annotated[float, Field(ge=1, le=20)]

Dash = Literal["solid", "dashed", "dotted", "dashdot", "none", "-", "--", ":", "-."]
Marker = Literal["o", "s", "^", "D", "v", "P", "X", "<", ">", "*", "+", "x", ".", "none"]
Kind = Literal[
    "line", "bar", "cdf", "histogram", "scatter", "bounds", "profile", "instance", "solution"
]
Side = Literal["solution", "bound"]
FigureFormat = Literal["pdf", "svg", "png", "tex", "csv"]


class Style(Parameters):
    """In Matplotlib's words."""

    color: str | None = None
    marker: Marker | None = None
    linestyle: Dash | None = None
    linewidth: PositiveFloat | None = None
    filled: bool | None = None


class Exhibit(Parameters):
    name: Annotated[Name, AfterValidator(_file_stem)] | None = None
    """Of its file, without the suffix."""
    statistic: Annotated[str, AfterValidator(_statistic)] = "mean"
    """mean, median, worst, min, max, a percentile such as p90, sum or wins."""
    names: Mapping[Name, Name] = Field(default_factory=dict)
    """What to print for a solver, a swept value or a measure."""
    order: Names = ()
    """The solvers or values that come first."""
    math: bool = False
    """Whether $...$ in your texts is mathematics."""
    job: str | None = None
    solvers: Names = ()
    """Only these."""
    where: str | None = None
    """Only the rows that meet this SQL condition."""
    paired: bool = True
    """Over the instances that all solvers solved, or else over each solver's own."""


class FigureSpec(Exhibit):
    """One figure."""

    kind: Kind = "line"
    x: str | None = None
    """A swept key; in a scatter plot a measure; for bounds, seconds or iteration."""
    y: Names = ()
    """A measure, by default the objective. Lines and bars may show several of one unit."""
    unit: str | None = None
    """Of the measure: dBm, mW, Mbit/s, ms, % and so on."""
    lines: Names = ()
    """Swept keys whose values get lines of their own."""
    x_unit: str | None = None
    xlabel: Name | None = None
    ylabel: Name | None = None
    title: Name | None = None
    styles: Mapping[Name, Style] = Field(default_factory=dict)
    xscale: Literal["linear", "log"] | None = None
    yscale: Literal["linear", "log"] | None = None
    xlim: tuple[Limit, Limit] = (None, None)
    ylim: tuple[Limit, Limit] = (None, None)
    ci: bool = True
    """Draw the 95% confidence intervals."""
    optimum: bool | None = None
    """Draw the band in which the optimum lies. By default it is drawn where it has a width."""
    legend: Literal["above", "upper left", "upper right", "lower left", "lower right", "none"] = (
        "above"
    )
    bins: Annotated[int, Field(ge=1, le=500)] = 20
    density: bool = False
    """Whether a histogram shows a probability density, and not shares."""
    instance: str | None = None
    """The instance_id that is drawn, by default a slow one. For bounds, `all` takes their mean."""
    sides: Annotated[tuple[Side, ...], BeforeValidator(_listed)] = ("solution", "bound")
    """Which of the two a figure of bounds shows."""
    width_in: Inches = COLUMN_IN
    height_in: Inches | None = None
    formats: Annotated[tuple[FigureFormat, ...], BeforeValidator(_listed)] = ("pdf",)
    """The files that a run writes."""

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        for key, scale, limits in (
            ("xlim", self.xscale, self.xlim),
            ("ylim", self.yscale, self.ylim),
        ):
            if scale == "log" and any(end is not None and end <= 0 for end in limits):
                raise InputError("must be positive on a logarithmic axis", (key,))
        if len(self.y) > 1 and self.kind not in ("line", "bar"):
            raise InputError(f"is one measure in a figure of the kind {self.kind}", ("y",))
        if self.kind == "bounds" and self.statistic in ("worst", "sum", "wins"):
            raise InputError("of bounds is a mean, min, max or percentile", ("statistic",))
        if self.is_picture and not {"tex", "csv"}.isdisjoint(self.formats):
            raise InputError("a picture is a pdf, an svg or a png", ("formats",))
        return self

    @property
    def is_picture(self) -> bool:
        return self.kind in ("instance", "solution")

    @property
    def measure(self) -> str:
        """That of the vertical axis, or the one whose distribution is shown."""
        usual = "distance" if self.kind == "profile" else "objective"
        along_x = self.x if self.kind in ("cdf", "histogram", "profile") else None
        return self.y[0] if self.y else along_x or usual

    @property
    def measures(self) -> list[str]:
        return [
            self.measure,
            *self.y[1:],
            *([self.x or "seconds"] if self.kind == "scatter" else []),
        ]

    @property
    def parts(self) -> list[str]:
        """What can be named or styled, beside solvers and swept values."""
        return [*self.measures, *self.sides] if self.kind == "bounds" else self.measures

    @property
    def keys(self) -> list[str]:
        return [*([self.x] if self.x and self.kind in ("line", "bar") else []), *self.lines]

    @property
    def stem(self) -> str:
        if self.kind in ("line", "bar"):
            return self.measure + f"-by-{self.x}" * bool(self.x)
        if self.kind == "bounds":
            return f"bounds-by-{'iteration' if self.x == 'iteration' else 'time'}"
        return self.kind if self.is_picture else "-".join([self.kind, *self.measures])


class TableSpec(Exhibit):
    """One table."""

    rows: Names | None = None
    """The keys that run down; by default all that are swept. With [], the measures run down."""
    value: Annotated[Names, Field(min_length=1)] = ("objective",)
    """One measure or several. Each may have its own statistic, as in `max seconds`."""
    unit: Names = ()
    """For each measure, the first of these that fits: dBm, mW, Mbit/s, ms, % and so on."""
    across: bool = False
    """Whether several measures stand side by side, and not below each other."""
    columns: str | None = "solver"
    """What runs across: the solvers, the values of a swept key, or nothing but the measures."""
    digits: Annotated[int, Field(ge=1, le=15)] = 3
    """Significant digits of the largest entry."""
    best: bool | Literal["min", "max"] = False
    """Mark the best entry of each row."""
    best_of: Names = ()
    """Mark it for these of the values only."""
    ci: bool = False
    """Add the margin of the 95% confidence interval."""
    width_in: Inches = COLUMN_IN
    """That the LaTeX must fit."""
    formats: Annotated[tuple[Literal["tex", "md", "csv"], ...], BeforeValidator(_listed)] = ("tex",)
    """The files that a run writes."""

    @property
    def entries(self) -> list[tuple[str, str]]:
        """Each value's statistic and measure."""
        found = (re.fullmatch(f"(?:({_STATISTIC}) +)?(.*)", each, re.DOTALL) for each in self.value)
        return [(each[1] or self.statistic, each[2]) for each in found if each]

    @property
    def measures(self) -> list[str]:
        return [measure for _, measure in self.entries]

    @property
    def parts(self) -> list[str]:
        """What can be named, beside solvers and swept values."""
        return list(self.value)

    @property
    def keys(self) -> list[str]:
        return [*(self.rows or ()), *self.column_keys]

    @property
    def column_keys(self) -> list[str]:
        return [self.columns] if self.columns else []

    @property
    def stem(self) -> str:
        return "-".join(["table", *self.value]) + "".join(f"-by-{key}" for key in self.rows or ())


Listed = FigureSpec | TableSpec
