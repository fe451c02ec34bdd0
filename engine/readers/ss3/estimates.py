"""A report's parameters and derived quantities: its official figures, and its series of F."""

import math
import re
from typing import Any

from engine.readers.reading import Reading
from engine.readers.series import Series
from engine.readers.ss3.report import Report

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
