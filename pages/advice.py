"""How many tonnes?"""

from engine.base.errors import MissingInputError
from engine.council.official import has_only_official_ofls
from engine.exhibits.council.check import has_forecast
from pages.common import controls, shell, state
from pages.parts.advice import alternatives, index_rules, inputs, views

VIEWS = {
    "limits": ("Limits", views.limits),
    "status": ("Status", views.status),
    "why": ("Why", views.why),
    "alternatives": ("Alternatives", alternatives.show),
    "scenarios": ("Scenarios", views.scenarios),
    "rebuilding": ("Rebuilding", views.rebuilding),
    "official": ("Official", views.official),
}


def show_by_age() -> None:
    stock = state.stock()
    offered = [name for name in VIEWS if name != "scenarios" or inputs.has_scenarios(stock)]
    # The assessors' own table comes first, until the committee has put another rule in its place.
    if has_forecast(stock) and stock.settings.rule == stock.assessed.settings.rule:
        offered = ["official", *offered[:-1]]
    if has_only_official_ofls(stock):
        offered = ["limits", "official"]
    with controls.bar():
        view = controls.choice("View", {name: VIEWS[name][0] for name in offered}, "advice.view")
        inputs.rule_menu()
        inputs.more_settings()
    if stock.settings.rule is None:
        raise MissingInputError(
            "Advice follows a council's rule. Choose one in the menu [[rule]], above."
        )
    VIEWS[view][1]()


shell.enter()
if index_rules.applies_to(state.stock()):
    index_rules.show_advice()
else:
    show_by_age()
