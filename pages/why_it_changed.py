"""Why did they move?"""

import streamlit as st

from engine.attribution.change import METHODS
from engine.attribution.explain import LIMITS
from pages.common import controls, shell, state
from pages.parts import changes, quantities, story

VIEWS = {
    "waterfall": "Waterfall",
    "ratios": "As ratios",
    "by_age": "By age",
    "joint": "Joint effects",
    "methods": "Three methods",
    "f_treatments": "F as an input",
    "official": "Official figures",
    "schedules": "Schedules by age",
    "chain": "Chain of years",
    "across": "Across stocks",
}
OWN_METHOD = ("by_age", "joint", "methods")  # views in which the choice of method would be idle
METHOD_HELP = (
    "Shapley averages over every order of changing the inputs. Keyfitz changes one at a time and "
    "leaves an interaction over. Horiuchi changes all together, in small steps."
)

shell.enter()
stock, earlier = state.stock(), state.earlier_stock()
bar = controls.bar()
with bar:
    view_place = st.container(width="content")
    stocks = [earlier, stock] if earlier else [stock]
    # A workspace saved on a view of a reference point opens there again.
    is_on_points = state.recall("explain.view") and not state.recall("explain.quantity")
    leads = story.can_give_limits(stocks) and not is_on_points
    limits = {"abc": "ABC", "ofl": "OFL"}
    quantity = quantities.quantity("explain.quantity", stocks, limits, further_first=leads)

if quantity in LIMITS:
    with view_place:
        view = story.view_choice()
    story.show(changes.pair(), view, quantity, bar)
else:
    with view_place:
        view = controls.choice("View", VIEWS, "explain.view", menu=True)
    with bar:
        methods = {name: name.capitalize() for name in METHODS}
        method = None
        if view not in OWN_METHOD:
            method = controls.choice("Method", methods, "explain.method", help=METHOD_HELP)
        more = st.popover("Options", key="why_it_changed.open_options")
    with more:
        options = {"quantity": quantity, "method": method, **changes.options(quantity)}
    if view in ("chain", "across"):
        changes.show_several(view, options, more)
    else:
        story.offer_rule(stocks)
        changes.show_pair(view, options)
