"""What happens later?"""

import streamlit as st

from engine.council.project import SSB_LIMIT, Projection, project
from engine.council.scenarios import Scenario, catch_ladder
from engine.exhibits import catalogue
from engine.exhibits.council.project import places
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask, with_those_that_work
from pages.parts import scenarios

VIEWS = {
    "ssb": "SSB",
    "catch": "Catch",
    "landings": "Landings",
    "f": "F",
    "recruits": "Recruits",
    "risk": "Risk",
    "rule": "Rule",
}
RECRUITMENT = (
    "recruitment_model",
    "recruitment_sigma",
    "recruitment_autocorrelation",
    "bias_correction",
    "mean_recruitment",
    "first_recruitment_year",
    "last_recruitment_year",
    "stock_recruit",
    "steepness",
    "unfished_recruitment",
)
SETTINGS = (
    "projection_years",
    "ssb_cv",
    "simulations",
    "seed",
    "current_catch",
    "current_f",
    "terminal_year",
    "f_cap",
    "spr_target",
    "threshold_alpha",
)
TABLES = {"ssb": "risk", "risk": "risk", "rule": "summary", "catch": "summary"}
SINGLE_PATHS = 3


def limit_field() -> float | None:
    help = "The spawning biomass whose risk is counted. If empty, the overfished line."
    limit: float | None = controls.field(
        "Limit SSB", SSB_LIMIT, "projections.limit", help=help, width=110, of_stock=True
    )
    return limit


shell.enter()
stock = state.stock()
bar = controls.bar()
with bar:
    has_discards = any(stock.has(table, "landed_fraction") for table in stock.tables)
    offered = {name: title for name, title in VIEWS.items() if name != "landings" or has_discards}
    view = controls.choice("View", offered, "projections.view")
    chosen, on_ladder = scenarios.editor()
    controls.settings_popover("Recruitment", RECRUITMENT)
    settings = st.popover("Settings", key="projections.open_settings")
    # The row has room for one more control, which a stock with parts needs for choosing one.
    is_divided = len(stock.axes.regions) > 1 or len(stock.axes.fleets) > 1
    is_crowded = scenarios.needs_start(stock) or (is_divided and view != "risk")
    with settings if is_crowded else bar:
        limit = limit_field()
    equilibrium_f = scenarios.equilibrium_f() if scenarios.needs_start(stock) else None
with settings:
    with_paths = controls.switch("Draw single simulations", "projections.paths")
    for name in (*SETTINGS, *["spatial"] * (len(stock.axes.regions) > 1)):
        controls.setting(name, width="stretch")

if scenarios.needs_start(stock) and equilibrium_f is None:
    scenarios.offer_start(stock)


def projected(wanted: list[Scenario]) -> Projection:
    return ask(
        project,
        stock,
        scenarios=[scenario.text for scenario in wanted],
        ssb_limit=limit,
        equilibrium_f=equilibrium_f,
        single_paths=SINGLE_PATHS if with_paths else 0,
    )


if on_ladder:
    chosen = catch_ladder(projected([Scenario("f=current")]).scenarios[0].catch.p50[0])
result = with_those_that_work(projected, chosen)

place = ""
if len(options := places(result, view)) > 1:
    with bar:
        place = controls.choice("Where", options, "projections.place", menu=True, of_stock=True)
if view + place in catalogue.charts(result):
    exhibits.chart(result, view + place)
else:
    st.info("This view needs a target SSB, and the stock has none. The warnings below say why.")
by_part = "regions" if "region" in place else "fleets"
exhibits.table(result, by_part if place else TABLES.get(view, "by_year"))
exhibits.notes(result)
