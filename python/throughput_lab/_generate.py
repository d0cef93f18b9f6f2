"""`generate`."""

from collections.abc import Mapping

from . import _native
from ._instance import Instance
from ._options import FilePath, plain


def generate(
    family: FilePath,
    n: int,
    c: int | None = None,
    *,
    m: int = 1,
    load: float | None = None,
    seed: int = 0,
    parameters: Mapping[str, float] | None = None,
) -> Instance:
    """Draws the instance that `throughput-lab generate` writes.

    Args:
        family: One of `FAMILIES`, or the path of a family file.
        n: The number of jobs.
        c: The number of distinct sizes. Only a family with sizes of its own, such as "dps", needs none.
        m: The number of machines.
        load: The jobs' total size over the machine time; by default 1.5.
        seed: The same seed gives the same instance, and a row's `seed` gives that row's.
        parameters: Other values for the family's parameters, such as `{"tight_share": 0.8}`.
    """
    shape = {"n": n, "c": c, "m": m, "load": load, "seed": seed}
    given = {keyword: plain(value) for keyword, value in shape.items() if value is not None}
    drawn, optimum = _native.generate(family, given, plain(parameters or {}))
    return Instance._from_native(drawn, optimum=optimum)
