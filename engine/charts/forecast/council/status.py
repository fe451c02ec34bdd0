"""Status in words, and on the Kobe plot."""

import numpy as np

from engine.charts import words
from engine.charts.forecast.council.wording import wording
from engine.charts.kobe import kobe_panel
from engine.charts.listing import Field, Listing
from engine.charts.marks import Chart, Rule
from engine.forecast.advice import ProjectedAdvice
from engine.forecast.council.notes import bridge_assumption
from engine.forecast.council.status import TierStatus


def status_words(result: ProjectedAdvice) -> str:
    status, terms = result.status, result.rule.terms
    said = [terms.overfished[status.overfished], terms.overfishing[status.overfishing]]
    if isinstance(status, TierStatus) and not status.overfished:
        said.append("not " * (not status.approaching_overfished) + "approaching overfished")
    return f"{status.year}: {', '.join(said)}"


def kobe_chart(result: ProjectedAdvice) -> Chart:
    stock, rule, status, say = result.stock, result.rule, result.status, wording(result)
    past = stock.years < status.year
    ssb, f = (stock.series(column)[past] for column in ("ssb", "f"))
    known = (ssb >= 0) & (f >= 0)
    threshold = rule.ssb_threshold / rule.ssb_msy
    panel = kobe_panel(
        np.append(stock.years[past][known], status.year),
        np.append(ssb[known] / rule.ssb_msy, status.ssb_ratio),
        np.append(f[known] / rule.f_msy, status.f_ratio),
        x_title=f"Spawning stock, SSB / {rule.ssb_msy_name}",
        y_title=f"Fishing, F / {rule.f_msy_name}",
        under_path=[
            Rule(threshold, rule.terms.threshold, vertical=True, dash="dot", names_left=True)
        ],
    )
    return Chart(
        title=status_words(result),
        subtitle=(
            f"{say.stamp}; in {status.year} SSB is {words.ratio(status.ssb_ratio)} of "
            f"{rule.ssb_msy_name} and F is {words.ratio(status.f_ratio)} of {rule.f_msy_name}"
        ),
        reading=(
            f"{bridge_assumption(result.outlook)} Further right is a larger stock, and further up "
            "is harder fishing." + " The path is the assessment's history." * bool(known.any())
        ),
        panels=[panel],
    )


def status_listing(result: ProjectedAdvice) -> Listing:
    rule, status, say, unit = result.rule, result.status, wording(result), result.stock.ssb_unit
    rate = say.show("f")
    rows: list[tuple[str, float, words.Show]] = [
        (f"SSB in {status.year} ({unit})", status.ssb, words.tonnes),
        (f"{rule.ssb_msy_name} ({unit})", rule.ssb_msy, words.tonnes),
        (f"SSB / {rule.ssb_msy_name}", status.ssb_ratio, words.ratio),
        (f"{rule.terms.threshold} line ({unit})", rule.ssb_threshold, words.tonnes),
        (f"Unfished SSB ({unit})", rule.unfished_ssb, words.tonnes),
        (f"F in {status.year} (per year)", status.f, rate),
        (f"{rule.f_msy_name} (per year)", rule.f_msy, rate),
        (f"F / {rule.f_msy_name}", status.f_ratio, words.ratio),
    ]
    labels, values, shows = zip(*rows, strict=True)
    note = f"{bridge_assumption(result.outlook)} Official status may refer to an earlier year."
    if isinstance(status, TierStatus):
        note += (
            " Under Tier 3 a stock above the line is still overfished if it is below its target "
            "and fishing at the OFL leaves it there ten years on."
        )
    fields = [Field("Quantity", labels), Field("Value", values, shows)]
    return Listing(f"Status in {status_words(result)}", fields, note=note)
