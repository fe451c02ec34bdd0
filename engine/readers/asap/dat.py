"""ASAP's input file: one stream of numbers, whose comments vary and so are never relied on."""

import re

import numpy as np

from engine import limits
from engine.arrays import Ints
from engine.errors import InputError
from engine.readers.asap.run import F_BASES, Removals, Run
from engine.readers.files import File
from engine.readers.series import Series, series
from engine.readers.stream import Stream, ends_early, number_in, text_of

_END_MARK = -23456
_MOST = 1_000  # blocks, indices or weight matrices


def is_input(head: str) -> bool:
    return bool(re.match(r"\s*#\s*ASAP VERSION", head, re.IGNORECASE))


def read_input(file: File) -> Run:
    text = text_of(file)
    if not re.match(r"\s*#\s*ASAP VERSION\s*3", text, re.IGNORECASE):
        raise InputError(f"{file.name} is not of ASAP version 3. Save it again from ASAP 3.")
    stream = Stream(file.name, enumerate(text.split("\n"), 1))
    count = stream.whole("the number of years", 1, limits.YEARS)
    years = stream.whole("the first year", 0, 9000) + np.arange(count)
    ages = stream.whole("the number of ages", 2, limits.AGES)
    fleets = stream.whole("the number of fleets", 1, limits.FLEETS)
    blocks = stream.whole("the number of selectivity blocks", 1, _MOST)
    indices = stream.whole("the number of indices", 0, _MOST)
    values = {"natural_mortality": stream.take("natural mortality", count, ages)}
    spawns_by_number = stream.whole("the fecundity option", 0, 1) == 1
    spawning_time = stream.number("the time of spawning")
    values["maturity"] = stream.take("maturity", count, ages)
    matrices = stream.take("weights", stream.whole("the number of weights", 1, _MOST), count, ages)
    weights = [
        matrices[stream.whole("the pointers to weights", 1, len(matrices)) - 1]
        for _ in range(2 * fleets + 4)
    ]
    values |= {"catch_weight": weights[-4], "weight": weights[-2]}
    stream.take("selectivity", fleets * count + blocks * (1 + 4 * (ages + 6)) + 2 * fleets)
    f_ages = [stream.whole("the ages of the reported F", 1, ages) for _ in range(2)]
    f_basis = F_BASES[stream.whole("the weighting of the reported F", 1, 3) - 1]
    stream.take("release mortality", 1 + fleets)
    removed = stream.take("catches and discards", 2, fleets, count, ages + 1)
    stream.take("the proportions released", fleets * count * ages)
    used, observed = _indices(stream, years, ages, indices)
    if _END_MARK not in map(number_in, stream.rest()):
        raise ends_early(file.name, f"before its last number, {_END_MARK}")
    names = re.findall(r"(?m)^[ \t]*#\$(.*)", text)[fleets:]
    return Run(
        source=file.name,
        years=years,
        values=values,
        removals=[
            Removals(table[:, -1], table[:, :-1], weights[2 * fleet + kind])
            for kind, tables in enumerate(removed)
            for fleet, table in enumerate(tables)
        ],
        spawning_time=spawning_time,
        spawns_by_number=spawns_by_number,
        official={"f_basis": f_basis, "f_ages": f_ages},
        indices=observed,
        index_names=[names[at] for at in used] if len(names) == indices else [],
    )


def _indices(
    stream: Stream, years: Ints, ages: int, count: int
) -> tuple[list[int], list[tuple[Series, Series]]]:
    """Which indices are in use, and their values and CVs."""
    stream.take("the indices' options", 9 * count)
    used = [at for at in range(count) if stream.whole("the indices' use flags", 0, 1)]
    stream.take("the indices' selectivity", count * (ages + 6) * 4)
    observed = []
    for at in range(count):
        what = f"index {at + 1}"
        stated, values, cvs = stream.take(what, years.size, ages + 4).T[:3]
        if at in used:
            # The one place where the file shows whether all before it was counted rightly.
            if not np.all((stated == years) | (values <= 0)) or not np.any(stated == years):
                raise stream.refusal(what, f"its years are not {years[0]} to {years[-1]}")
            observed.append((series(years, values), series(years, cvs)))
    return used, observed
