"""`hunt`."""

from dataclasses import dataclass
from typing import Unpack

from . import _native
from ._algorithm import Algorithm, Function, Placements, choose
from ._instance import Instance
from ._options import Event, HuntOptions, checked


@dataclass(frozen=True)
class Worst:
    """The worst instance that `hunt` found. Worse ones may exist."""

    instance: Instance
    ratio: float | None
    """`value` over `optimum`, or `None` if the algorithm fails on the instance."""
    value: float | None
    """The jobs or weight on time. For a random algorithm, the mean over seeds that the search never saw."""
    optimum: float | None
    """The proven optimum."""
    guarantee: float | None
    """The ratio that a built-in algorithm is proven to reach."""
    fault: str | None
    """A sentence, if the algorithm fails on the instance or falls below its guarantee."""
    schedule: Placements | None
    """One run of the algorithm, as (job index, machine, start) for each job on time."""
    optimal_schedule: Placements | None
    """An optimal schedule, in the same form."""
    tried: str
    """How many instances were tried, and how many of them could not be rated."""
    interrupted: bool
    """Whether `cancel` or Ctrl-C ended the search."""


def hunt(
    algorithm: str | Function | Algorithm,
    *,
    shrink: bool = True,
    cancel: Event | None = None,
    **options: Unpack[HuntOptions],
) -> Worst:
    """Searches for a small instance on which the algorithm is as far from the optimum as possible.

    Args:
        algorithm: One of `ALGORITHMS`, or a function as for `sweep`, with one value for each setting.
        shrink: Whether to make the instance as small as its ratio allows.
        cancel: A `threading.Event`. Once it is set, the worst instance so far is returned.
        **options: The flags of `throughput-lab hunt`, such as `n=8` jobs, `c=3` sizes, `m=1`, `steps=500`
            instances to try, `draws=5` runs on each, `weighted=True` and `seed=1`.

    Raises:
        InputError: An option cannot be used.
        RunError: No instance could be rated.
        KeyboardInterrupt: On Ctrl-C. If an instance had been rated, its `result` is the worst so far.
    """
    given = checked(options, HuntOptions, "shrink", "cancel") | {"shrink": bool(shrink)}
    chosen, settings = choose(algorithm, given)
    found, raised = _native.hunt(chosen, given, settings, cancel)
    worst = Worst(Instance._from_native(found.pop("instance")), **found)
    if raised is not None:
        vars(raised)["result"] = worst
        raise raised
    return worst
