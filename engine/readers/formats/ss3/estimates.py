"""A run's parameters and derived quantities, and the official figures among them."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from engine.readers.formats.ss3.report import Report
from engine.readers.reading import Reading
from engine.readers.tables.series import Series
from engine.readers.text.stream import number_in
from engine.stock.settings.setting import SPREAD

_OFFICIAL = {
    "f_spr": "annf_spr",
    "ssb_spr": "ssb_spr",
    "yield_spr": "dead_catch_spr",
    "unfished_ssb": "ssb_unfished",
    "f_msy": "annf_msy",
    "ssb_msy": "ssb_msy",
    "msy": "dead_catch_msy",
}
_OLDER_LABELS = {"fstd_": "annf_", "totyield_": "dead_catch_", "_sprtgt": "_spr", "spb_": "ssb_"}
_WANTED = ("sr_", "ssb_", "recr_", "annf_", "dead_catch_", "f_", "fracfemale", "totbio_", "eggs")
_CATCHES = ("oflcatch_", "forecatch_", "totcatch_")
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
class Estimates:
    """Values and their SDs by label, in lower case and in today's spelling."""

    f_basis: str
    spr_basis: str
    values: dict[str, float] = field(default_factory=dict)
    sds: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, report: Report) -> "Estimates":
        derived = report.sections.get("DERIVED_QUANTITIES")
        notes = derived.notes if derived else ""
        found = cls(_basis("F", notes), _basis("SPR", notes))
        for section in filter(None, (report.sections.get("PARAMETERS"), derived)):
            for cells in section.ragged_rows():
                row = dict(zip(section.header, cells, strict=False))
                if {"label", "value"} <= row.keys() and (name := wanted_label(row["label"])):
                    found.values[name] = section.number(row["value"])
                    found.sds[name] = number_in(row.get("stddev", "")) or 0.0
        return found

    def by_year(self, name: str) -> Series:
        dated = (re.fullmatch(rf"{name}_([0-9]{{1,4}})", label) for label in self.values)
        return {int(match[1]): self.values[match[0]] for match in dated if match}

    def uncertainty(self, last: int) -> dict[str, float | None]:
        """The CVs of SSB in the `last` year and of the first OFL. Without a Hessian SDs are 0."""
        first = min(self.by_year("oflcatch"), default=0)
        labels = {"ssb_cv": f"ssb_{last}", "assessed_ofl_cv": f"oflcatch_{first}"}
        cvs = {
            name: self.sds.get(label, 0.0) / (self.positive(label) or math.inf)
            for name, label in labels.items()
        }
        return {name: cv if 0 < cv <= SPREAD.high else None for name, cv in cvs.items()}

    def positive(self, label: str) -> float | None:
        """A run without benchmarks prints zeros for them."""
        value = self.values.get(label, math.nan)
        return value if 0 < value < 1e30 else None

    @property
    def counts_eggs(self) -> bool:
        """Every form of fecundity that gives weight itself has parameters of 0 and 1 alone."""
        return any(v not in (0, 1) for label, v in self.values.items() if label.startswith("eggs"))

    @property
    def steepness(self) -> float | None:
        return self.positive("sr_bh_steep") or self.positive("sr_bh_flat_steep")

    @property
    def spr_target(self) -> float | None:
        """From where the Beverton-Holt curve settles, unless the label of a basis belies it.

        SS3 cuts the label to a whole percent, so that 0.58 prints as 57%.
        """
        ssb, unfished, h = self.positive("ssb_spr"), self.positive("ssb_unfished"), self.steepness
        settled = math.nan
        if ssb and unfished and h and h > 0.2:
            settled = ((5 * h - 1) * ssb / unfished + 1 - h) / (4 * h)
        target = round(settled, 3)
        if label := _TARGET.search(self.spr_basis + self.f_basis):
            stated = float(label[1]) / 100
            if not (stated <= target < stated + 0.0105 and abs(settled - target) < 2e-5):
                target = stated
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
        if not (values := self.by_year("f")):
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


def wanted_label(written: str) -> str | None:
    label = written.lower()
    for older, newer in _OLDER_LABELS.items():
        label = label.replace(older, newer)
    return label if label.startswith(_WANTED + _CATCHES) else None


def _basis(quantity: str, notes: str) -> str:
    match = re.search(rf"(?m)^\s*{quantity}_\w*basis:?[ \t]*(.*)", notes)
    return match[1].strip() if match else ""
