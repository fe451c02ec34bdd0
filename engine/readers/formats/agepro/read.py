"""An AGEPRO run as a stock: its biology, its draws, and what we cannot take from it."""

import re
from collections.abc import Sequence

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.messages import Severity
from engine.readers.files import File
from engine.readers.formats.agepro.blocks import BY_FLEET, WEIGHTS, Input
from engine.readers.formats.agepro.fishery import read_fishery
from engine.readers.formats.agepro.recruits import read_recruits
from engine.readers.reading import FileKind, Format, Reading, ReadOptions, Sources
from engine.readers.tables.keyed import keyed
from engine.readers.text.stream import ends_early, named_file, numbers_in, text_of
from engine.stock.table import Table

_BIOLOGY = {"weight": "SSB_WEIGHT", "maturity": "MATURITY", "natural_mortality": "NATMORT"}
_KNOWN = {
    *WEIGHTS,
    *BY_FLEET,
    *_BIOLOGY.values(),
    *("CASEID", "GENERAL", "BOOTSTRAP", "BIOLOGICAL", "RECRUIT", "HARVEST", "RETROADJUST"),
    *("REFPOINT", "REBUILD", "PSTAR", "BOUNDS"),
    *("OPTIONS", "SCALE", "PERC"),  # these shape only AGEPRO's report
}
_MOST_SIMULATIONS = 10_000


def _read(sources: Sources, options: ReadOptions, reading: Reading) -> None:
    given = Input(sources.files["agepro input"][0], reading)
    reading.derived |= {
        "name": given.text("CASEID", 0),
        "terminal_year": int(given.years[0]),
        "plus_group": True,
        "rule": "assessment",
        "projection_years": given.years.size,
        "recruitment_lag": min(int(given.ages[0]), 1),  # fish of age 0 come from that year's SSB
    }
    at_age = _biology(given) | read_fishery(given)
    read_recruits(given)
    if bootstraps := sources.files.get("bootstrap"):
        at_age["numbers"] = _read_draws(given, bootstraps).mean(axis=0)
    else:
        reading.warnings.append("There are no numbers at age. Add the .bsn file for them.")
    reading.tables["at_age"] = Table("at_age", {"age": given.ages, **at_age}, given.source)
    if "REFPOINT" in given.blocks:
        _read_thresholds(given)
    _warn_of_unread(given)


def _biology(given: Input) -> dict[str, Floats]:
    """Fill in `by_year` and the time of spawning, and give the first year's columns."""
    found = {name: each for name, key in _BIOLOGY.items() if (each := given.schedule(key))}
    if dated := {name: each.values[0] for name, each in found.items() if each.is_dated}:
        columns = keyed({"year": given.years, "age": given.ages}, dated)
        given.reading.tables["by_year"] = Table("by_year", columns, given.source)
    timing, what = given.block("BIOLOGICAL"), "the shares of F and M before spawning"
    before = timing.take(what, 2, given.years.size if timing.whole("its flag", 0, 1) else 1)
    timing.end(what)
    if np.any(before != before[:, :1]):
        given.warn(
            "The time of spawning in [BIOLOGICAL] changes by year, and we keep the first year's, "
            "so later SSBs are not AGEPRO's.",
            Severity.DECISIVE,
        )
    shares = zip(("f_before_spawning", "m_before_spawning"), before[:, 0].tolist(), strict=True)
    given.reading.derived.update(shares)
    cvs = {f"cv_{name}": each.cvs[0] for name, each in found.items() if each.cvs.any()}
    return {name: each.values[0, 0] for name, each in found.items()} | cvs


def _read_draws(given: Input, files: Sequence[File]) -> Floats:
    """Numbers in thousands [draw, age]."""
    stream, ages, reading = given.block("BOOTSTRAP"), given.ages.size, given.reading
    file = named_file(files, given.text("BOOTSTRAP", 1), "numbers at age", reading.warnings)
    count = stream.whole("the number of bootstraps", 1, limits.ROWS // ages)
    scale = stream.positive("their unit", 1) / 1000
    rows = []
    for at, line in enumerate(text_of(file).split("\n"), 1):
        if not (cells := line.split()):
            continue
        if len(cells) != ages:
            raise InputError(
                f"{file.name}, row {at}: there are {len(cells)} numbers for {ages} ages. Hand over "
                f"the whole bootstrap file of {given.source}."
            )
        rows.append(numbers_in(cells, f"{file.name}, row {at}"))
    if len(rows) < count:
        raise ends_early(file.name, f"with {len(rows)} of the {count} rows that the input names")
    if len(rows) > count:
        given.warn(f"{file.name}: only the first {count} rows are read.", Severity.NOTE)
    draws: Floats = np.array(rows[:count]) * scale * _retrospective_factors(given)
    columns = keyed({"draw": np.arange(1, count + 1), "age": given.ages}, {"numbers": draws})
    reading.tables["draws"] = Table("draws", columns, file.name)
    reading.derived["simulations"] = min(count * given.simulations, _MOST_SIMULATIONS)
    return draws


def _retrospective_factors(given: Input) -> Floats:
    if "RETROADJUST" not in given.blocks:
        return np.ones(1)
    stream = given.block("RETROADJUST")
    factors = stream.amounts("its factors", given.ages.size)
    stream.end("its factors")
    if np.any(factors != 1):
        ends = dict.fromkeys(words.brief(end) for end in (factors.min(), factors.max()))
        given.warn(
            f"[RETROADJUST] has multiplied the numbers at age by {' to '.join(ends)} already. "
            "Setting [[retro_rho]] would adjust them a second time.",
            Severity.NOTE,
        )
    return factors


def _read_thresholds(given: Input) -> None:
    ssb, _, _, f = given.block("REFPOINT").take("its thresholds", 4).tolist()
    thresholds = {"ssb_threshold": ssb, "f_threshold": f}
    given.reading.official |= {name: value for name, value in thresholds.items() if value > 0}
    stated = [f"an SSB of {words.tonnes(ssb)} t"] * (ssb > 0) + [f"an F of {words.rate(f)}"] * (
        f > 0
    )
    if stated:
        given.warn(
            f"[REFPOINT] has {words.listed(stated)}, but does not say what is a target and what a "
            "limit. To advise against them, set [[ssb_msy]] or [[ssb_threshold]], and [[f_msy]].",
            Severity.NOTE,
        )


def _warn_of_unread(given: Input) -> None:
    if "PSTAR" in given.blocks:
        given.warn(
            "[PSTAR] is not read. AGEPRO searches for its target year's catch, where we take the "
            "one in [HARVEST], so from that year on our results are not AGEPRO's.",
            Severity.DECISIVE,
        )
    if "BOUNDS" in given.blocks:
        given.warn("[BOUNDS] is not read: random weights and M have no ceiling.", Severity.NOTE)
    if unknown := [f"[{keyword}]" for keyword in given.blocks if keyword not in _KNOWN]:
        given.warn(
            f"We do not know {words.listed(unknown)} in {given.source}, and have read nothing "
            "there. If AGEPRO does, our results may not be its own.",
            Severity.DECISIVE,
        )
    if "OPTIONS" not in given.blocks:
        given.warn(
            f"{given.source} lacks the closing block [OPTIONS]. If it was cut short, a "
            "retrospective adjustment or a rebuilding plan may be lost. Check that it is whole.",
            Severity.DECISIVE,
        )


def _is_input(file: File, head: str) -> bool:
    return head.lstrip().upper().startswith("AGEPRO VERSION")


def _is_all_numbers(file: File, head: str) -> bool:
    """Which says enough only beside an input file."""
    return bool(re.fullmatch(r"\s*\d[\d\s.eEdD+-]*", head))


_ALONE = "holds only numbers at age. Add the AGEPRO input file"
AGEPRO = Format(
    name="agepro",
    read=_read,
    kinds=(
        FileKind("agepro input", _is_input),
        FileKind(
            "bootstrap", lambda file, _: file.name.lower().endswith(".bsn"), False, True, _ALONE
        ),
    ),
    borrows=(FileKind("bootstrap", _is_all_numbers, False, True),),
)
