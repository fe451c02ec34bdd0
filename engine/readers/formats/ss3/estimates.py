"""A report's time series, indices, parameters and official figures."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from engine.base.errors import InputError
from engine.readers.formats.ss3.report import Report, Section
from engine.readers.reading import Reading
from engine.readers.tables.series import History, Series, add_index, forecast_warning
from engine.readers.text.stream import ends_early

_SUMMED = {"recruits": "recruit_0", "ssb": "spawnbio", "biomass": "bio_all"}
_OFFICIAL = {
    "f_spr": "annf_spr",
    "ssb_spr": "ssb_spr",
    "yield_spr": "dead_catch_spr",
    "unfished_ssb": "ssb_unfished",
    "f_msy": "annf_msy",
    "ssb_msy": "ssb_msy",
    "msy": "dead_catch_msy",
}
_OLDER_LABELS = (("fstd_", "annf_"), ("totyield_", "dead_catch_"), ("_sprtgt", "_spr"))
_TARGET = re.compile(r"(?:SPR_|\(F)(\d+(\.\d+)?)%")  # (1-SPR_40%) or (F40%SPR)
_BASES = {
    r"Exploit\(bio\)": "exploitation_biomass",
    r"Exploit\(num\)": "exploitation_numbers",
    r"sum\(full_Fs\)": "sum_of_fleets",
    r"for_ages_unweighted_(\d{1,3})_(\d{1,3})": "mean",
    r"for_ages_(\d{1,3})_(\d{1,3})": "numbers_weighted_mean",
}
_DENOMINATORS = {  # of a reported F that is a ratio
    r"\(F\)/\(Fmsy\)": "annf_msy",
    r"\(F\)/\(F[\d.]+%SPR\)": "annf_spr",
    r"\(F\)/\(F_at_B[\d.]+%\)": "annf_btgt",
    r"\(F\)/\(F_?0\.?1\)": "annf_f01",
}


@dataclass
class TimeSeries:
    history: History = field(default_factory=dict)
    years: set[int] = field(default_factory=set)
    seasons: set[str] = field(default_factory=set)
    areas: set[str] = field(default_factory=set)
    last_f: dict[int, float] = field(default_factory=dict)  # by fleet, for those that fish
    discards_survive: bool = False


def time_series(report: Report, reading: Reading) -> TimeSeries:
    if (section := report.sections.get("TIME_SERIES")) is None:
        raise InputError(
            f"{report.source} has no table TIME_SERIES: it ends early, or that table is switched "
            "off. Hand over a whole report with it."
        )
    found, later = TimeSeries(), set()
    for (era, year, season, area), cells in section.rows("era", "yr", "seas", "area"):
        if era == "FORE":
            later.add(section.whole(year))
        elif era == "TIME":
            found.years.add(section.whole(year))
            found.seasons.add(season)
            found.areas.add(area)
            _add_row(found, section, dict(zip(section.header, cells, strict=True)))
    if not found.years:
        raise section.damaged("it has no rows of the era TIME, or ends early")
    last, stated = max(found.years), report.stated("End_year")
    if not later and stated.isdecimal() and last < section.whole(stated):
        raise ends_early(report.source, f"at {last} in the table TIME_SERIES")
    if later:
        reading.warnings.append(forecast_warning(later, last))
    return found


def _add_row(found: TimeSeries, section: Section, row: dict[str, str]) -> None:
    def summed(prefix: str) -> float:
        cells = (cell for column, cell in row.items() if column.startswith(prefix))
        return sum(section.number(cell) for cell in cells if cell not in ("_", "--"))

    year = int(row["yr"])
    values = {
        name: section.number(row[column]) for name, column in _SUMMED.items() if column in row
    }
    if any(column.startswith("dead(b):") for column in row):
        values["catch"] = summed("dead(b):")
        found.discards_survive |= summed("sel(b):") > 1.0001 * values["catch"]
    if row["seas"] != "1":
        values.pop("biomass", None)
    for name, value in values.items():
        if not math.isnan(value):
            by_year = found.history.setdefault(name, {})
            by_year[year] = by_year.get(year, 0.0) + value
    for column, cell in row.items():
        if column.startswith(("f:_", "hrate:_")) and cell != "--":
            found.last_f[section.whole(column.partition(":_")[2])] = section.number(cell)


def add_indices(report: Report, found: TimeSeries, reading: Reading) -> None:
    if (section := report.sections.get("INDEX_2")) is None:
        reading.warnings.append(f"{report.source} has no table INDEX_2, so no index was read.")
        return
    name = "fleet_name" if "fleet_name" in section else "fleet"
    timing = next((column for column in ("month", "seas") if column in section), "fleet")
    use = "use" if "use" in section else "obs"
    fleets: dict[str, list[tuple[str, int, float, float]]] = {}
    for (fleet, when, year, *figures), _ in section.rows(name, timing, "yr", "obs", "se", use):
        observed, spread, used = map(section.number, figures)
        if used > 0 and section.whole(year) in found.years:
            fleets.setdefault(fleet, []).append((when, int(year), observed, spread))
    for fleet, rows in fleets.items():
        several_a_year = len({row[1] for row in rows}) < len(rows)
        if several_a_year:
            reading.warnings.append(f"{fleet} is seen more than once a year: one index a {timing}.")
        if any(observed <= 0 for _, _, observed, _ in rows):
            reading.warnings.append(f"{fleet} has values of 0 or less, which are read as missing.")
        parts: dict[str, tuple[Series, Series]] = {}
        for when, year_seen, observed, spread in rows:
            label = f"{fleet} {timing} {when}" if several_a_year else fleet
            values, spreads = parts.setdefault(label, ({}, {}))
            values[year_seen], spreads[year_seen] = observed, spread
        for label, (values, spreads) in parts.items():
            add_index(found.history, label, values, spreads)


class Estimates:
    """Values by their labels, in lower case and in today's spelling."""

    def __init__(self, report: Report) -> None:
        self.values: dict[str, float] = {}
        for title in ("PARAMETERS", "DERIVED_QUANTITIES"):
            if (section := report.sections.get(title)) is None:
                continue
            label, value = section.header.index("label"), section.header.index("value")
            for cells in section.ragged_rows():
                if len(cells) > max(label, value) and _is_wanted(name := _label(cells[label])):
                    self.values[name] = section.number(cells[value])
        derived = report.sections.get("DERIVED_QUANTITIES")
        self.f_basis = _basis("F", derived.notes if derived else "")
        self.spr_basis = _basis("SPR", derived.notes if derived else "")

    def positive(self, label: str) -> float | None:
        """A run without benchmarks prints zeros for them."""
        value = self.values.get(label, math.nan)
        return value if 0 < value < 1e30 else None

    @property
    def steepness(self) -> float | None:
        return self.positive("sr_bh_steep") or self.positive("sr_bh_flat_steep")

    @property
    def spr_target(self) -> float | None:
        """From the label of a basis, else from where the Beverton-Holt curve settles."""
        ssb, unfished, h = self.positive("ssb_spr"), self.positive("ssb_unfished"), self.steepness
        if label := _TARGET.search(self.spr_basis + self.f_basis):
            target = float(label[1]) / 100
        elif ssb and unfished and h and h > 0.2:
            target = round(((5 * h - 1) * ssb / unfished + 1 - h) / (4 * h), 3)
        else:
            return None
        return target if 0 < target < 1 else None

    def official(self) -> dict[str, Any]:
        figures: dict[str, Any] = {name: self.positive(label) for name, label in _OFFICIAL.items()}
        target, recruits = self.spr_target, self.positive("recr_unfished")
        figures["spr_target"] = target
        if recruits and figures["unfished_ssb"]:
            figures["unfished_ssb_per_recruit"] = unfished = figures["unfished_ssb"] / recruits
            if target and figures["yield_spr"] and figures["ssb_spr"]:
                per_ssb = figures["yield_spr"] / figures["ssb_spr"]
                figures["yield_per_recruit_spr"] = per_ssb * target * unfished
        for pattern, basis in _BASES.items():
            if match := re.search(pattern, self.f_basis):
                figures |= {"f_basis": basis, "f_ages": list(map(int, match.groups())) or None}
                break
        return {name: value for name, value in figures.items() if value is not None}

    def reported_f(self, reading: Reading) -> Series | None:
        """The assessment's own series, as an F and not a ratio."""
        values = {
            int(label[2:]): value
            for label, value in self.values.items()
            if re.fullmatch(r"f_[0-9]{1,4}", label)
        }
        if not values:
            return None
        opening = self.f_basis.partition(";")[0].strip()
        factor = 1.0 if opening.strip("_") == "abs_F" else None
        for pattern, label in _DENOMINATORS.items():
            if re.fullmatch(pattern, opening):
                factor = self.positive(label)
        if factor is None or re.search("log|multi", self.f_basis, re.IGNORECASE):
            reading.warnings.append(
                f'The reported F is left out: its basis, "{self.f_basis[:80]}", cannot be turned '
                "into a yearly F."
            )
            return None
        return {year: value * factor for year, value in values.items()}


def _label(written: str) -> str:
    label = written.lower()
    for older, newer in _OLDER_LABELS:
        label = label.replace(older, newer)
    return label


def _is_wanted(label: str) -> bool:
    return label.startswith(("sr_", "ssb_", "recr_", "annf_", "dead_catch_", "f_", "fracfemale"))


def _basis(quantity: str, notes: str) -> str:
    match = re.search(rf"(?m)^\s*{quantity}_\w*basis:?[ \t]*(.*)", notes)
    return match[1].strip() if match else ""
