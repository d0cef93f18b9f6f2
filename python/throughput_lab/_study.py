"""A result folder."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._errors import InputError
from ._options import FilePath, Names, PlotOptions, checked, plain

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Figure:
    """A figure of a study, which a notebook shows."""

    name: str
    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Table:
    """A table of a study's report."""

    name: str
    rows: list[dict[str, Any]] = field(repr=False)
    """A dict for each row, keyed by the headings. Numbers are not rounded, and times are in seconds."""
    markdown: str = field(repr=False)
    latex: str = field(repr=False)

    def _repr_markdown_(self) -> str:
        return self.markdown


class Study:
    """The rows of a sweep. A notebook shows its ranking and its main figures.

    `Study(folder)` opens a folder that `sweep` or the command wrote, and runs nothing.
    """

    folder: Path
    """Where `runs.csv` and `report.html` are."""

    def __init__(self, folder: FilePath) -> None:
        self._read = _native.Folder(Path(folder))
        self.folder = Path(folder).absolute()

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """One dict for each row of `runs.csv`. A number that a run does not have is `None`."""
        return self._read.rows()

    @cached_property
    def traces(self) -> list[dict[str, Any]]:
        """One dict for each row of `traces.csv`: a better schedule or bound, and when the run found it."""
        return self._read.traces()

    @property
    def complete(self) -> bool:
        """Whether every run has its row. If not, the same sweep goes on where it was interrupted."""
        return self._read.complete()

    @property
    def faults(self) -> list[str]:
        """A line for each run that failed, or whose bound or guarantee another run disproves."""
        return self._read.faults()

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The figures of `report.html`, by name."""
        return {name: Figure(name, svg) for name, svg in self._read.figures()}

    @cached_property
    def ranking(self) -> list[dict[str, Any]]:
        """One dict for each line of the ranking, the best first. Repeats are pooled within each instance."""
        return self._read.ranking()

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The tables of `report.html`, by name."""
        return {table[0]: Table(*table) for table in self._read.tables()}

    def to_pandas(self, name: str = "rows") -> "pandas.DataFrame":
        """The `rows`, the `traces`, the `ranking` or one of the `tables`, as a DataFrame."""
        import pandas

        if name in ("rows", "traces", "ranking"):
            return pandas.DataFrame(getattr(self, name))
        if name not in self.tables:
            raise InputError(
                f"this study has no table {name!r}\n  choose from rows, traces, {', '.join(self.tables)}"
            )
        return pandas.DataFrame(self.tables[name].rows)

    def plot(
        self,
        out: FilePath | None = None,
        *,
        algorithms: Names | None = None,
        families: Names | None = None,
        **options: Unpack[PlotOptions],
    ) -> Path:
        """Writes the figures, tables and report again, into the folder `out` or else into the study's.

        The options are the flags of `throughput-lab plot`, such as `figures=["time-vs-n"]`, `width=5.5`,
        `where={"c": [2, 3]}` and `labels={"mine": "Our method"}`. Gives the folder that has the figures.
        """
        folder = self.folder if out is None else Path(out)
        if out is not None and folder.suffix in (".pdf", ".png", ".svg"):
            raise InputError(
                f"{folder} would be a folder\n"
                f'  write plot("paper", figures=NAME, formats="{folder.suffix[1:]}"); see paper/figures'
            )
        keywords: dict[str, Any] = dict(options)
        names = {"algo": keywords.pop("algo", algorithms), "family": keywords.pop("family", families)}
        given = checked(keywords, PlotOptions, "algorithms", "families")
        given |= {key: plain(value) for key, value in names.items() if value is not None}
        if isinstance(kinds := given.get("formats"), str):
            given["formats"] = kinds.split(",")
        if given.get("guarantees") in ("on", "off"):
            given["guarantees"] = given["guarantees"] == "on"
        _native.plot(self.folder, out, given.pop("config", None), given)
        return folder / "figures"

    def __reduce__(self) -> tuple[type["Study"], tuple[Path]]:
        return type(self), (self.folder,)

    def __str__(self) -> str:
        return self._read.summary()

    def __repr__(self) -> str:
        runs = f"{len(self.rows)} run{'s' * (len(self.rows) != 1)}"
        return f"<Study of {runs} in {self.folder}{', unfinished' * (not self.complete)}>"

    def _repr_html_(self) -> str:
        return self._read.html()
