"""Arrays as the columns of a table, a row for each cell."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.stock.schema import TEXT_KEYS
from engine.stock.table import Column


def keyed(keys: Mapping[str, ArrayLike], values: Mapping[str, ArrayLike]) -> dict[str, Column]:
    """`keys` label the axes of `values`, in order. A value that lacks leading axes repeats."""
    grids = np.meshgrid(*map(np.asarray, keys.values()), indexing="ij")
    cells = {
        name: np.broadcast_to(np.asarray(each), grids[0].shape) for name, each in values.items()
    }
    return {
        name: each.ravel() for name, each in (dict(zip(keys, grids, strict=True)) | cells).items()
    }


def stacked(parts: Sequence[Mapping[str, Column]]) -> dict[str, Column]:
    """The rows of each part in turn, blank in the columns that it lacks."""

    def cells(part: Mapping[str, Column], name: str) -> Column:
        rows = len(next(iter(part.values())))
        return part.get(name, np.full(rows, "" if name in TEXT_KEYS else np.nan))

    names = dict.fromkeys(name for part in parts for name in part)
    return {name: np.concatenate([cells(part, name) for part in parts]) for name in names}
