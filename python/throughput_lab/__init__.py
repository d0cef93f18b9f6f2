"""Throughput maximization: finish as many jobs, or as much weight, as possible inside their windows.

>>> import throughput_lab as tl
>>> result = tl.solve([(0, 10, 10), (1, 4, 2), (5, 9, 3)], m=1)  # release, deadline, size
>>> result.throughput, result.optimal
(2, True)

`solve`, `verify`, `generate`, `sweep` and `hunt` do what the commands of `throughput-lab` do. Each flag is a
keyword: `--time-limit 30` is `time_limit=30`, and `--weighted` is `weighted=True`.
"""

from . import _native
from ._algorithm import Algorithm, Skipped
from ._errors import Error, InputError, RunError, ThroughputLabWarning
from ._generate import generate
from ._hunt import Worst, hunt
from ._instance import Block, Instance, Job, Placement, Window
from ._result import Late, Progress, Result
from ._solve import solve
from ._study import Figure, Study, Table
from ._sweep import sweep
from ._verify import Verdict, verify

__version__: str = _native.VERSION
ALGORITHMS: tuple[str, ...] = tuple(_native.ALGORITHMS)
"""The names of the built-in algorithms."""
FAMILIES: tuple[str, ...] = tuple(_native.FAMILIES)
"""The names of the built-in families of instances."""

__all__ = [
    "ALGORITHMS",
    "FAMILIES",
    "Algorithm",
    "Block",
    "Error",
    "Figure",
    "InputError",
    "Instance",
    "Job",
    "Late",
    "Placement",
    "Progress",
    "Result",
    "RunError",
    "Skipped",
    "Study",
    "Table",
    "ThroughputLabWarning",
    "Verdict",
    "Window",
    "Worst",
    "generate",
    "hunt",
    "solve",
    "sweep",
    "verify",
]
