"""The files of Alaska's standard projection program: streams of words, with # comments."""

import re
from typing import NamedTuple

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.readers.files import File
from engine.readers.reading import FileKind, Format, Reading, ReadOptions, Sources
from engine.readers.tables.keyed import keyed
from engine.readers.tables.series import ratio
from engine.readers.text.stream import (
    Stream,
    ends_early,
    named_file,
    number_in,
    numbers_in,
    text_of,
)
from engine.stock.schema import SEXES
from engine.stock.table import Table

_TIER_3_SPRS = [0.40, 0.35]
_FIGURES = ("ofl", "abc", "ssb")
_FIRST_YEAR = 1900
_OPENING_WORDS = 11  # of a species file, up to the number of ages
_LAYOUTS = ((2, 1), (2, 2), (1, 1))  # the usual, the newest and the oldest
_MOST_SELECTED = 10


class _Catches(NamedTuple):
    species_file: str
    scalar: float  # of the program's output


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    reading.derived |= {"rule": "north-pacific", "plus_group": True}
    catches = _read_controls(sources, reading)
    wanted = catches.species_file if catches else ""
    _read_species(
        named_file(sources.files["species"], wanted, "a stock", reading.warnings), reading
    )
    if catches is None:
        reading.warnings.append(
            "No catches are stated. Add the run's spm.dat, or its setup and catch files, or set "
            "[[terminal_year]] and [[current_catch]]."
        )
    kinds = ("author's results", "newer results", "all results")
    outputs = [file for kind in kinds for file in sources.files[kind]]
    if outputs and catches:
        _read_results(named_file(outputs, outputs[0].name, "results", []), catches.scalar, reading)
    elif outputs:
        reading.warnings.append(f"{outputs[0].name} was not read: the catch file gives its unit.")


def _stream(file: File) -> Stream:
    return Stream(file.name, enumerate(text_of(file).split("\n"), 1))


def _warn(reading: Reading, sentence: str, severity: Severity = Severity.DECISIVE) -> None:
    reading.warnings.append(Message(sentence, severity))


def _read_controls(sources: Sources, reading: Reading) -> _Catches | None:
    """From spm.dat, or else from the setup and catch files that it replaced."""
    whole, setup, catches = (sources.files[kind] for kind in ("spm.dat", "setup", "catches"))
    if whole:
        stream = _stream(named_file(whole, "", "a run's controls", reading.warnings))
        for older in (*setup, *catches):
            reading.warnings.append(f"{older.name} was not read: {whole[0].name} replaces it.")
        _read_setup(stream, reading, has_tier=True)
        return _read_catches(stream, reading)
    if setup:
        stream = _stream(named_file(setup, "", "a run's setup", reading.warnings))
        _read_setup(stream, reading, has_tier=False)
        stream.end("the first year")
    if not catches:
        return None
    return _read_catches(_stream(named_file(catches, "", "catches", reading.warnings)), reading)


def _read_setup(stream: Stream, reading: Reading, *, has_tier: bool) -> None:
    stream.word("the run's name")
    if has_tier and (tier := stream.whole("the tier", 1, 6)) != 3:
        _warn(reading, f"{stream.source} is for Tier {tier}, and our limits are those of Tier 3.")
    stream.take("the alternatives", stream.whole("the number of alternatives", 1, 100))
    if stream.take("the flags", 6)[2] != 1:
        _warn(
            reading,
            f"{stream.source} takes recruits from a stock-recruit curve that the program fits. "
            "Ours are the mean of the past recruits, so later years differ.",
        )
    stream.take("the numbers of years and simulations", 2)
    reading.derived["terminal_year"] = stream.whole("the first year", _FIRST_YEAR, 9000)


def _read_catches(stream: Stream, reading: Reading) -> _Catches:
    count = stream.whole("the number of catches", 0, limits.YEARS)
    if (species := stream.whole("the number of species", 1, 1000)) > 1:
        raise InputError(
            f"{stream.source} is a run of {species} species under one cap on their catch. Hand "
            "over the files of a run of one species, or one species file alone."
        )
    name = stream.word("the species file's name")
    if has_bounds := number_in(name) is not None:
        stream.number("the bounds on the catch")
        name = stream.word("the species file's name")
    if (multiplier := stream.number("the ABC's multiplier")) != 1:
        _warn(
            reading,
            f"{stream.source} has a multiplier of {words.as_given(multiplier)} on the ABC, which "
            "we do not apply: our ABC is the maximum permissible.",
        )
    scalar = float(stream.positive("the scalar", 1)[0])
    stream.take("the SPR and indices after the scalar", 2 + has_bounds)
    catches = []
    for step in range(count):
        year = stream.whole("the catches", _FIRST_YEAR, 9999)
        if year != (due := reading.derived.setdefault("terminal_year", year) + step):
            raise stream.refusal("the catches", f"the year is {year}, where {due} is due")
        catches.append(float(stream.amounts("the catches", 1)[0]))
    if stream.rest():
        said = (
            f"{stream.source} counts {count} catches. As in the program, later rows are not read."
        )
        _warn(reading, said, Severity.WARNING)
    reading.derived["current_catch"] = catches[0] if catches else None
    reading.derived["expected_catch"] = tuple(catches[1:]) or None
    return _Catches(name, scalar)


def _read_species(file: File, reading: Reading) -> None:
    stream = _stream(file)
    reading.title = stream.word("the name").removesuffix(".dat")
    is_prey, has_buffer = stream.take("the flags", 2)
    fleets = stream.whole("the number of fisheries", 1, limits.FLEETS)
    sexes = stream.whole("the number of sexes", 1, 2)
    recent_f, authors_f, *sprs, month = stream.amounts("the Fs, SPRs and month", 5).tolist()
    ages = stream.whole("the number of ages", 1, limits.AGES)
    shares = stream.amounts("the fisheries' shares of F", fleets)
    if abs(shares.sum() - 1) > 0.02:
        raise stream.refusal("the fisheries' shares of F", "they do not sum to 1")
    at_age = {"natural_mortality": stream.amounts("natural mortality", sexes, ages)}
    maturities, weights = _layout(file, fleets, ages) if sexes == 2 else (1, 1)
    at_age["maturity"] = np.resize(stream.amounts("maturity", maturities, ages), (sexes, ages))
    spawning_weight = stream.amounts("the spawning weights", weights, ages)
    by_fleet = {
        name: stream.amounts(what, sexes, fleets, ages).swapaxes(0, 1)
        for name, what in (("catch_weight", "the catch weights"), ("selectivity", "selectivity"))
    }
    at_age["numbers"] = stream.amounts("the numbers at age", sexes, ages)
    count = stream.whole("the number of recruitments", 1, limits.YEARS)
    recruits = stream.amounts("the recruitments", count)
    # Males may have no stock weight. They do not spawn, so this enters only total biomass.
    at_age["weight"] = np.tensordot(shares / shares.sum(), by_fleet["catch_weight"], 1)
    at_age["weight"][:weights] = spawning_weight
    _fill_tables(at_age, by_fleet, shares, file.name, reading)
    reading.derived |= {
        "recent_f": recent_f,
        "f_before_spawning": (month - 1) / 12,
        "m_before_spawning": (month - 1) / 12,
        "spawning_output_scale": 0.5 if sexes == 1 else None,
        "mean_recruitment": _mean_recruitment(recruits, at_age["numbers"][:, 0], reading),
    }
    _warn_of_rule(file.name, authors_f, sprs, bool(is_prey), bool(has_buffer), reading)
    _warn(
        reading,
        "The projection program numbers ages from 1, whatever the real first age. Its numbers and "
        "weights state no units: their product is taken for tonnes, unless you set [[unit]].",
        Severity.NOTE,
    )


def _layout(file: File, fleets: int, ages: int) -> tuple[int, int]:
    """The rows of maturity and of spawning weights in a two-sex file, which vary by version.

    Counted rightly, the sexes' numbers start alike, and lie between selectivity and a count.
    """
    figures = [number_in(word) or 0.0 for word in _stream(file).rest()]
    for layout in _LAYOUTS:
        start = _OPENING_WORDS + fleets + (2 + sum(layout) + 4 * fleets) * ages
        females, males, count = [*figures[start::ages], 0.0, 0.0, 0.0][:3]
        is_placed = max(figures[start - ages : start], default=0) < _MOST_SELECTED
        if is_placed and count.is_integer() and count and males / 2 < females < males * 2:
            return layout
    return _LAYOUTS[0]


def _fill_tables(
    at_age: dict[str, Floats],
    by_fleet: dict[str, Floats],
    shares: Floats,
    source: str,
    reading: Reading,
) -> None:
    """From arrays [sex, age] and [fleet, sex, age]."""
    sexes, ages = at_age["numbers"].shape
    keys = {"sex": np.array(SEXES[:sexes]), "age": np.arange(1, ages + 1)}
    if shares.size == 1:
        tables = {"at_age": keyed(keys, at_age | {name: x[0] for name, x in by_fleet.items()})}
    else:
        fleets = {"fleet": np.array([f"Fishery {at + 1}" for at in range(shares.size)])}
        tables = {
            "at_age": keyed(keys, at_age),
            "selectivity": keyed(fleets | keys, by_fleet),
            "fleets": keyed(fleets, {"f": shares}),
        }
    for name, columns in tables.items():
        kept = {key: cells for key, cells in columns.items() if key != "sex" or sexes == 2}
        reading.tables[name] = Table(name, kept, source)


def _mean_recruitment(recruits: Floats, first_age: Floats, reading: Reading) -> float:
    """Of both sexes. Some two-sex files list the females alone, and do not say so."""
    mean = float(recruits.mean())
    if first_age.size == 1:
        return mean
    are_females, are_both = abs(ratio(recruits[-1], first_age.cumsum()) - 1) <= 0.01
    if not (are_females or are_both):
        _warn(
            reading,
            "The past recruits could be of both sexes, as we take them, or females alone: the "
            "program's versions differ. If its B40% is twice ours, set [[mean_recruitment]] to "
            f"{2 * mean:.6g}.",
        )
    reading.assumptions.append(
        "The past recruits are taken as females, and doubled: the last equals their first age."
        if are_females
        else "The past recruits are taken as those of both sexes."
    )
    return mean * 2 if are_females else mean


def _warn_of_rule(
    source: str,
    authors_f: float,
    sprs: list[float],
    is_prey: bool,
    has_buffer: bool,
    reading: Reading,
) -> None:
    """Where the run departs from plain Tier 3."""
    if authors_f != 1:
        _warn(
            reading,
            f"The author's F in {source} is {words.as_given(authors_f)} of the maximum "
            "permissible. Our ABC is that maximum, and not the author's.",
        )
    if not np.allclose(sprs, _TIER_3_SPRS):
        stated = " and ".join(map(words.percent, sprs))
        _warn(reading, f"{source} has SPRs of {stated}. Our ABC and OFL are at 40% and 35%.")
    if has_buffer:
        _warn(reading, f"{source} asks for Dorn's constant buffer, which our ABC does not have.")
    if is_prey:
        _warn(
            reading,
            "The stock is prey of Steller sea lions, so directed fishing stops below 20% of "
            "unfished SSB. Our limits do not apply that stop.",
            Severity.WARNING,
        )


def _read_results(file: File, scalar: float, reading: Reading) -> None:
    """The two years after the first. Later ones are means of random runs."""
    lines = [
        (at, cells)
        for at, line in enumerate(text_of(file).split("\n"), 1)
        if (cells := line.split())
    ]
    header, figures = [heading.lower() for heading in lines[0][1]], {}
    for at, cells in lines[1:]:
        if len(cells) != len(header):
            raise ends_early(file.name, f"or is damaged, in row {at}")
        row = dict(zip(header, cells, strict=True))
        if row.get("alt", "1") == "1":
            year, *values = numbers_in(
                map(row.__getitem__, ("year", *_FIGURES)), f"{file.name}, row {at}"
            )
            figures[year] = values
    first = reading.derived.get("terminal_year", 0)
    years = [first + 1, first + 2]
    if absent := [year for year in years if year not in figures]:
        raise InputError(
            f"{file.name} has no row for {absent[0]}: it ends early, or is of another run. Hand "
            "over this run's whole file, or leave it out."
        )
    columns = dict(zip(_FIGURES, scalar * np.array([figures[y] for y in years]).T, strict=True))
    reading.tables["official"] = Table("official", {"year": years, **columns}, file.name)
    reading.derived["official_case"] = True


def _shape(head: str) -> str:
    """A letter for each word: i for a whole number, n for another number, w for the rest."""
    found = re.sub(r"#.*", "", head).split()[:200]
    return "".join("i" if w.isdecimal() else "w" if number_in(w) is None else "n" for w in found)


def _is_species(file: File, head: str) -> bool:
    """A name, two flags, the counts of fisheries and sexes, two Fs, and two SPRs."""
    if not re.match(r"wiiii[in]{2}nn", _shape(head)):
        return False
    _, *flags, _, sexes = re.sub(r"#.*", "", head).split()[:5]
    return {*flags} <= {"0", "1"} and sexes in ("1", "2")


def _control(name: str, shape: str) -> FileKind:
    return FileKind(name, lambda file, head: re.fullmatch(shape, _shape(head)), False, True, _ALONE)


def _named(name: str, stem: str) -> FileKind:
    """A file that is cut short is known by its name, so that it is refused and not passed over."""
    pattern = rf"(^|/){stem}\.(dat|out)$"
    return FileKind(
        name, lambda file, head: re.search(pattern, file.name, re.I), False, True, _ALONE
    )


def _results(name: str, header: str) -> FileKind:
    def holds(file: File, head: str) -> bool:
        return head.lstrip().partition("\n")[0].lower().split() == header.split()

    alone = "holds only the results of a projection. Add the run's species file and catches"
    return FileKind(name, holds, False, True, alone)


_ALONE = "holds only the controls of a projection. Add the run's species file"
_SETUP = r"wi{3,}[in]{6}iii"
SPM = Format(
    name="spm",
    read=_read,
    kinds=(
        FileKind("species", _is_species, may_repeat=True),
        _control("spm.dat", _SETUP + r"ii(?:[in]{2})?w+[in]+"),
        _results("author's results", "stock year catch abc ofl ssb totbiom"),
        _results("all results", "alt stock year abc ofl catch ssb f tot_biom"),
        _results("newer results", "stock alt year catch abc ofl ssb totbiom"),
        _named("setup", "setup"),
        _named("catches", r"[^/]*(spp_catch|spcat)[^/]*"),
    ),
    borrows=(
        _named("spm.dat", "spm"),
        _control("setup", _SETUP),
        _control("catches", r"ii(?:[in]{2})?w+[in]*"),
    ),
)
