"""Where are the targets?"""

import streamlit as st

from engine.equilibrium.refpoints import compare_refpoints, compare_spatial, refpoints
from engine.exhibits import catalogue
from engine.stock.result import Result
from engine.stock.structure import usual_axes
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask
from pages.parts import structure

# A chart's name -> the words on its button, and the tables under it
VIEWS = {
    "curves": ("Per recruit", ["points"]),
    "msy": ("MSY", ["points"]),
    "spr_targets": ("SPR targets", ["spr_targets"]),
    "expected": ("Real recruits", ["expected"]),
    "shares_f_spr": ("Regions and fleets, SPR target", ["regions", "fleets"]),
    "shares_f_msy": ("Regions and fleets, MSY", ["regions", "fleets"]),
    "assumptions_f_spr": ("Three assumptions, SPR target", ["assumptions"]),
    "assumptions_f_msy": ("Three assumptions, MSY", ["assumptions"]),
    "movement": ("Movement", []),
}
COMPARED = ("curves", "msy", "spr_targets")
SETTINGS = (
    "mean_recruitment",
    "first_recruitment_year",
    "last_recruitment_year",
    "stock_recruit",
    "steepness",
    "unfished_recruitment",
    "f_before_spawning",
    "m_before_spawning",
    "plus_group",
)

shell.enter()
stock, earlier = state.stock(), state.earlier_stock()
has_regions = len(stock.axes.regions) > 1
bar = controls.bar()
with bar:
    view_place = st.container(width="content")
    controls.setting("spr_target")
    controls.settings_popover("Settings", ("spatial", *SETTINGS) if has_regions else SETTINGS)

alone = ask(refpoints, stock)
offered = set(catalogue.charts(alone))
if has_regions:
    offered |= {f"assumptions_{key}" for key, point in alone.points.items() if point}
result: Result = alone
with view_place:
    views = {name: words for name, (words, _) in VIEWS.items() if name in offered}
    view = controls.choice("View", views, "refpoints.view")
with bar:
    if len(usual_axes(stock.tables, stock.axes).fleets) > 1:
        structure.fleet_shares()
    if view == "movement":
        structure.movement_editor()
    if earlier and view in COMPARED and controls.switch("With the earlier", "refpoints.both", True):
        with shell.answering():
            result = ask(compare_refpoints, earlier, stock)
if view.startswith("assumptions"):
    result = ask(compare_spatial, stock)

exhibits.chart(result, view)
for table in VIEWS[view][1]:
    if table in catalogue.listings(result):
        exhibits.table(result, table)
exhibits.notes(result)
