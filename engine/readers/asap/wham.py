"""WHAM's tables of numbers and F at age, which are R binary matrices."""

import re
import warnings
from typing import Any

import numpy as np

from engine import limits
from engine.errors import InputError
from engine.readers.files import File
from engine.readers.headings import age_of
from engine.readers.sheets import F_AT_AGE, Sheet

_ROLES = {r"naa_table": "numbers", r"(faa_tot|total_faa)_table": F_AT_AGE}


def table_role(file: File) -> str | None:
    if not file.name.lower().endswith(".rds"):
        return None
    name = file.stem.lower()
    return next((role for ending, role in _ROLES.items() if re.search(rf"{ending}$", name)), None)


def read_table(file: File) -> Sheet:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about encodings, which numbers do not have
            matrix = _matrix(file.data)
        values = np.ma.filled(np.ma.asarray(matrix.values, dtype=np.float64), np.nan)
        years, ages = ([age_of(str(label)) for label in matrix[d].values] for d in matrix.dims)
    except Exception:  # the parser lets many kinds of error through
        raise InputError(
            f"{file.name} is not a whole R matrix: it is damaged, ends early or holds something "
            "else. Save it again with saveRDS, compressed by gzip or not at all."
        ) from None
    if not (all(years) and all(ages) and len(matrix.coords) == 2):
        raise InputError(f"{file.name} needs years as its row names and ages as its column names.")
    keys = (np.array([key[0] for key in axis if key], dtype=np.int64) for axis in (years, ages))
    return Sheet(file.name, next(keys), next(keys), values)


def _matrix(data: bytes) -> Any:
    from rdata import conversion, parser  # slow to import

    def bounded(expand: Any) -> Any:
        def run_of_numbers(state: Any) -> Any:
            limits.within(state.value[0], limits.ROWS, "values")  # a few bytes can claim any length
            return expand(state)

        return run_of_numbers

    if not data.startswith(b"X\n"):  # other packings would be unpacked without a limit
        raise ValueError(data[:2])
    expanders = {
        name: bounded(expand) if name.startswith(b"compact") else expand
        for name, expand in parser.DEFAULT_ALTREP_MAP.items()
    }
    parsed = parser.parse_data(data, altrep_constructor_dict=expanders, extension=".rds")
    return conversion.convert(parsed)
