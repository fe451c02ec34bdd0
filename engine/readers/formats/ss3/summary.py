"""An ss_summary.sso: a run's series and uncertainty, with nothing by age."""

import math
import re

from engine.base.errors import InputError, quoted
from engine.readers.files import File
from engine.readers.formats.ss3.estimates import Estimates, wanted_label
from engine.readers.formats.ss3.report import MISSING
from engine.readers.reading import Reading
from engine.readers.tables.series import forecast_warning, history_table
from engine.readers.text.stream import ends_early, number_in, text_of

_SERIES = {"recruits": "recr", "ssb": "ssb", "biomass": "totbio", "catch": "totcatch"}


def is_summary(head: str) -> bool:
    titles = r"(?m)^#_(LIKELIHOOD|Derived_Quantities)\s*$"
    return head.lstrip().startswith("#V3.") and bool(re.search(titles, head))


def read_summary(file: File, reading: Reading) -> None:
    text = text_of(file)
    estimates = _estimates(text, file.name)
    years = estimates.by_year("ssb").keys()
    last = min(estimates.by_year("forecatch"), default=max(years, default=0) + 1) - 1
    history = {name: estimates.by_year(label) for name, label in _SERIES.items()}
    # Cut before its forecast's catches, it would pass its forecast off as history.
    lacks_end = "#_Spawn_Bio" in text and not re.search("#_(Extra_std|survey_std|Biomass)", text)
    if (
        last not in years
        or lacks_end
        or any(each and last not in each for each in history.values())
    ):
        raise ends_early(file.name, "before the last of its derived quantities")
    history["reported_f"] = estimates.reported_f(reading) or {}
    kept = {name: values for name, values in history.items() if values}
    reading.tables["history"] = history_table(kept, file.name, (y for y in years if y <= last))
    reading.official |= estimates.official()
    reading.derived |= {"terminal_year": last, **estimates.uncertainty(last)}
    reading.derived["ssb_in_eggs"] = estimates.counts_eggs or None
    if later := [year for year in years if year > last]:
        reading.warnings.append(forecast_warning(later, last))
    reading.warnings.append(
        f"{file.name} has nothing by age. For reference points and advice, hand over Report.sso."
    )
    reading.title = f"Stock Synthesis {last}"


def _estimates(text: str, source: str) -> Estimates:
    f_basis, spr_basis = (re.search(rf"#_{name} Basis=[ \t]*(.*)", text) for name in ("F", "SPR"))
    found = Estimates(
        f_basis[1].strip() if f_basis else "_abs_F", spr_basis[1] if spr_basis else ""
    )
    for row, line in enumerate(text.splitlines(), 1):
        if not (cells := line.split()) or not (label := wanted_label(cells[0])) or len(cells) < 3:
            continue
        if (value := number_in(cells[1])) is None and not MISSING.fullmatch(cells[1]):
            raise InputError(
                f"{source}, row {row}: {quoted(cells[1])} is not a number. Hand over the file as "
                "Stock Synthesis wrote it."
            )
        found.values[label] = math.nan if value is None else value
        found.sds[label] = number_in(cells[2]) or 0.0
    return found
