"""Where are the targets?"""

from engine.charts import catalogue
from engine.equilibrium.comparison import compare_refpoints
from engine.equilibrium.refpoints import refpoints
from engine.result import Result
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask

VIEWS = {
    "curves": "Per recruit",
    "msy": "MSY",
    "spr_targets": "SPR targets",
    "expected": "Real recruits",
}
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
bar = controls.bar()
with bar:
    controls.setting("spr_target")
    controls.settings_popover("Recruits and spawning", SETTINGS)

alone = ask(refpoints, stock)
with bar:
    views = {name: words for name, words in VIEWS.items() if name in catalogue.charts(alone)}
    view = controls.choice("View", views, "refpoints.view")
    together = earlier is not None and controls.switch("With the earlier", "refpoints.both", True)

result: Result = alone
if earlier and together and view != "expected" and "at_age" in earlier.tables:
    result = ask(compare_refpoints, earlier, stock)
exhibits.chart(result, view)
exhibits.table(result, view if view in ("spr_targets", "expected") else "points")
exhibits.notes(result)
