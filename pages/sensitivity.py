"""What could move them?"""

from typing import Any

import streamlit as st

from engine.attribution.sensitivity import (
    DEFAULT_SAMPLES,
    MOST_SAMPLES,
    SAMPLES,
    Sensitivity,
    SensitivityCompared,
    compare_sensitivity,
    sensitivity,
)
from engine.exhibits import catalogue
from pages.common import controls, exhibits, shell, state
from pages.common.answers import ask
from pages.parts import input_errors, quantities

# Each view's words, its chart, and the options that it needs.
VIEWS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "groups": ("By group", "indices", {}),
    "inputs": ("Single inputs", "indices", {"by": "age"}),
    "by_age": ("Along age", "by_age", {"by": "age"}),
    "distribution": ("Distribution", "distribution", {}),
    "pairs": ("Pairs", "pairs", {"pairs": True}),
    "morris": ("Morris screening", "morris", {"morris": True}),
}

shell.enter()
stock, earlier = state.stock(), state.earlier_stock()
with controls.bar():
    words = {name: view[0] for name, view in VIEWS.items()}
    _, chart, needs = VIEWS[controls.choice("View", words, "sensitivity.view", menu=True)]
    quantity = quantities.quantity("sensitivity.quantity", [stock])
    uncertainty = st.popover("Uncertainty", key="sensitivity.open_uncertainty")
    more = st.popover("Options", key="sensitivity.open_options")
    together = earlier is not None and controls.switch("With the earlier", "sensitivity.both")
with more:
    f_as_input = quantities.f_as_input("sensitivity.f_as_input", quantity)
    samples = controls.field("Samples", SAMPLES, "sensitivity.samples", DEFAULT_SAMPLES)
    controls.setting("seed", width=150)
with uncertainty:
    options = input_errors.options(stock, f_as_input) | needs
options |= {"quantity": quantity, "f_as_input": f_as_input, "samples": samples}

result: Sensitivity | SensitivityCompared
if earlier and together:
    result = ask(compare_sensitivity, earlier, stock, **options)
else:
    result = ask(sensitivity, stock, **options)
if chart not in catalogue.charts(result):
    st.info("This view has nothing to show for these inputs and errors. The warnings are below.")
    chart = "indices"
exhibits.chart(result, chart)

each = result.each if isinstance(result, SensitivityCompared) else (result,)
if samples < MOST_SAMPLES and any(len(one.leaders) > 1 for one in each):
    larger = min(4 * samples, MOST_SAMPLES)
    ask_for_more = state.action(
        f"{larger:,} samples", state.remember, "sensitivity.samples", larger
    )
    st.button(
        f"The top inputs are too close to rank: try {larger:,} samples", on_click=ask_for_more
    )
exhibits.table(result, "uncertainties")
if (table := "indices" if chart == "by_age" else chart) in catalogue.listings(result):
    exhibits.table(result, table)
exhibits.notes(result)
