"""An FLStock as R saves it, with the reference points of an FLPar beside it."""

from collections.abc import Iterator, Mapping

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.messages import Message, Severity
from engine.base.solvers import largest
from engine.readers.files import File
from engine.readers.formats.taf import TAF
from engine.readers.headings import age_of, chosen_key, plain
from engine.readers.reading import (
    ChoiceNeededError,
    FileKind,
    Format,
    Reading,
    ReadOptions,
    Sources,
)
from engine.readers.tables.by_year import (
    CATCHES,
    F_AT_AGE,
    LANDED,
    ROLES,
    TOTALS,
    Assessment,
    Sheet,
)
from engine.readers.tables.removals import share_caught
from engine.readers.tables.schedules import read_by_year
from engine.readers.tables.series import series
from engine.readers.text import r_binary
from engine.readers.text.r_binary import RValue

_STOCKS = ("FLStock", "FLStockR")
_FURTHER_AXES = ("unit", "season", "area", "iter")
_POINTS = {
    "fmsy": "f_msy",
    "lfmsy": "f_msy_lower",
    "ufmsy": "f_msy_upper",
    "fpa": "f_pa",
    "flim": "f_lim",
    "blim": "b_lim",
    "bpa": "b_pa",
    "btrigger": "msy_btrigger",
    "msybtrigger": "msy_btrigger",
}
_HIGHEST_F = 20.0
_SAM = (
    "is a fit saved by SAM, which cannot be read. Hand over its TAF tables (natage, fatage, catage "
    "and the others), or save it as an FLStock"
)
_NO_STOCK = "holds no FLStock, the one class of R object that makes a stock. Save one in it"


class SeveralStocksError(ChoiceNeededError):
    def __init__(self, source: str, names: list[str]) -> None:
        InputError.__init__(
            self,
            f"{source} holds several stocks: {', '.join(names[:50])}. Choose one with "
            "[[--select]] object=NAME.",
        )
        self.column, self.values = "object", names


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    file = sources.files["flr stock"][0]
    if sources.grids:  # a TAF folder keeps its R objects beside the tables made from them
        reading.format = TAF.name
        reading.warnings.append(f"{file.name} was not read: the tables beside it give the stock.")
        TAF.read(sources, options, reading)
        return
    objects = dict(_objects(file))
    name = _chosen(file, objects, options, reading)
    source, slots = f"{file.name}, {name}", objects.pop(name).attributes
    assessment = _assessment(source, slots)
    read_by_year(assessment, options, reading)
    if assessment.f_ages:
        reading.derived["f_basis"] = "mean"
        reading.official |= {"f_basis": "mean", "f_ages": list(assessment.f_ages)}
    if "refpts" in slots:
        objects[f"{name}@refpts"] = slots["refpts"]
    _read_points(file.name, objects, reading)
    for other in sources.files["flr points"]:
        _read_points(other.name, dict(_objects(other)), reading)
    title = "".join(slots["name"].texts[:1]).strip() if "name" in slots else ""
    reading.title = f"{title or name} to {reading.derived['terminal_year']}"


def _objects(file: File) -> Iterator[tuple[str, RValue]]:
    """A file's objects, with the members of any list that holds a stock, such as an FLStocks."""
    try:
        objects = r_binary.objects_in(file)
    except InputError:
        if r_binary.mentions(file, "sam"):
            raise InputError(f"{file.name} {_SAM}.") from None
        raise
    for name, value in objects.items():
        if not any(map(_is_stock, value.items)):
            yield name, value
            continue
        labels = value.texts_of("names")
        for at, item in enumerate(value.items):
            label = labels[at] if at < len(labels) and labels.count(labels[at]) == 1 else ""
            label = label or str(at + 1)
            yield (label if len(objects) == 1 else f"{name}${label}"), item


def _is_stock(value: RValue) -> bool:
    return any(name in _STOCKS for name in value.classes)


def _chosen(
    file: File, objects: Mapping[str, RValue], options: ReadOptions, reading: Reading
) -> str:
    names = [name for name, value in objects.items() if _is_stock(value)]
    if not names:
        raise InputError(f"{file.name} {_NO_STOCK}.")
    if (key := chosen_key("object", options.select)) is None:
        if len(names) > 1:
            raise SeveralStocksError(file.name, names)
        return names[0]
    # The choice was first looked for among the tables' columns.
    reading.warnings[:] = [said for said in reading.warnings if not said.endswith(f" {key}.")]
    wanted = options.select[key]
    found = [name for name in names if wanted in (name, name.partition("$")[2])]
    if wanted not in found and len(found) != 1:
        raise InputError(
            f"{file.name} has no one FLStock named {quoted(wanted)}. Give [[--select]] object= one "
            f"of {', '.join(names[:50])}."
        )
    return wanted if wanted in found else found[0]


def _assessment(source: str, slots: Mapping[str, RValue]) -> Assessment:
    roles = {slot: slot if slot in TOTALS else ROLES.get(slot) for slot in slots}
    read = ((role, _sheet(source, slot, slots[slot])) for slot, role in roles.items() if role)
    sheets = {role: sheet for role, sheet in read if sheet.known_years}
    totals = {name: sheets.pop(name) for name in TOTALS if name in sheets}
    if not sheets:
        raise InputError(f"{source} holds no values by year and age. Fill its slots.")
    if F_AT_AGE in sheets:
        sheets[F_AT_AGE] = _as_f(sheets, "".join(slots["harvest"].texts_of("units")))
    at_age = sheets.get(CATCHES, sheets.get(LANDED))
    history = {}
    for name, total in totals.items():
        # FLR sums a year of blanks to 0.
        is_real = (total.values[:, 0] != 0) | np.isin(
            total.years, at_age.known_years if at_age else ()
        )
        history[name] = series(total.years[is_real], total.values[is_real, 0])
    return Assessment(
        source=source, sheets=sheets, history=history, has_survivors=True, f_ages=_f_ages(slots)
    )


def _sheet(source: str, slot: str, quant: RValue) -> Sheet:
    source, values, labels = f"{source}, slot {slot}", quant.array, quant.labels
    if values is None or values.ndim != 6 or tuple(map(len, labels[:2])) != values.shape[:2]:
        raise InputError(f"{source} is not an FLQuant. Save the stock again from FLCore.")
    for axis, size in zip(_FURTHER_AXES, values.shape[2:], strict=True):
        if size != 1:
            raise InputError(
                f"{source} has {size} of the dimension {axis}, and we read one. Reduce the stock "
                "in R first: simplify() joins units, seasons and areas, and iter() picks one run."
            )
    ages = ["0"] * len(labels[0]) if slot in TOTALS else labels[0]
    keys = [[age_of(label) for label in axis] for axis in (labels[1], ages)]
    if not all(map(all, keys)):
        raise InputError(f"{source} needs whole numbers as its ages and years. Name them so.")
    years, whole_ages = (np.array([key[0] for key in axis if key], dtype=np.int64) for axis in keys)
    return Sheet(source, years, whole_ages, values[:, :, 0, 0, 0, 0].T)


def _as_f(sheets: Mapping[str, Sheet], units: str) -> Sheet:
    harvest = sheets[F_AT_AGE]
    if plain(units) == "f":
        return harvest
    if plain(units) != "hr":
        raise InputError(
            f"{harvest.source} has the units {quoted(units)}, so it could be an F or a harvest "
            'rate. Set units(harvest(stock)) to "f" or "hr", and save it again.'
        )
    if "natural_mortality" not in sheets:
        raise InputError(f"{harvest.source} is a harvest rate, which needs M. Fill the slot m.")
    mortality = sheets["natural_mortality"]
    if not all(
        map(np.array_equal, (mortality.years, mortality.ages), (harvest.years, harvest.ages))
    ):
        raise InputError(f"{harvest.source} and the slot m differ in their years or ages.")
    harvest.check("harvest rate")
    most = share_caught(_HIGHEST_F, _HIGHEST_F + np.nan_to_num(mortality.values))
    if (bad := np.argwhere(harvest.values >= most)).size:
        year, age = bad[0]
        raise InputError(
            f"{harvest.source}, year {harvest.years[year]}, age {harvest.ages[age]}: no F catches "
            f"{harvest.values[year, age]:g} of the fish. Enter a harvest rate below 1."
        )
    return harvest.holding(_f_catching(harvest.values, mortality.values))


def _f_catching(rate: Floats, mortality: Floats) -> Floats:
    wanted, m = np.nan_to_num(rate).ravel(), np.nan_to_num(mortality).ravel()
    f = largest(lambda f: wanted - share_caught(f, f + m), np.full(rate.size, _HIGHEST_F))
    return np.where(np.isnan(rate + mortality), np.nan, f.reshape(rate.shape))


def _f_ages(slots: Mapping[str, RValue]) -> tuple[int, int] | None:
    if "range" not in slots or (values := slots["range"].array) is None:
        return None
    stated = dict(zip(slots["range"].texts_of("names"), values.ravel(), strict=False))
    first, last = (stated.get(name, np.nan) for name in ("minfbar", "maxfbar"))
    return (int(first), int(last)) if 0 <= first <= last < 1000 else None


def _read_points(source: str, objects: Mapping[str, RValue], reading: Reading) -> None:
    unread = []
    for name, value in objects.items():
        points = _points_in(value)
        unread += [] if points else [name]
        for setting, figure in points.items():
            if reading.derived.setdefault(setting, figure) != figure:
                said = f"{source}: {name} gives another [[{setting}]], which was not read."
                reading.warnings.append(Message(said, Severity.DECISIVE))
            elif setting not in ("f_msy_lower", "f_msy_upper"):
                reading.official[setting] = figure
    if unread:
        said = f"{source}: these objects were not read: {', '.join(unread[:20])}."
        reading.warnings.append(Message(said, Severity.NOTE))


def _points_in(value: RValue) -> dict[str, float]:
    """Of an FLPar with one value for each name."""
    values, names = value.array, next(iter(value.labels), [])
    if "FLPar" not in value.classes or values is None or values.size != len(names):
        return {}
    figures = zip(map(plain, names), values.ravel().tolist(), strict=True)
    return {_POINTS[name]: figure for name, figure in figures if name in _POINTS and figure > 0}


FLR = Format(
    name="flr",
    read=_read,
    kinds=(
        FileKind("flr stock", lambda file, head: r_binary.mentions(file, *_STOCKS)),
        FileKind(
            "flr points",
            lambda file, head: r_binary.mentions(file, "FLPar"),
            False,
            True,
            _NO_STOCK,
        ),
    ),
    ignores=(
        FileKind("sam fit", lambda file, head: r_binary.mentions(file, "sam"), False, True, _SAM),
        FileKind("r data", lambda file, head: r_binary.contents(file), False, True, _NO_STOCK),
    ),
    claims=TAF.claims,
    is_by_year=True,
)
