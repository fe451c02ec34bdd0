"""Terminal F and M on sliders. Moving one edits the stock, so it is marked and can be undone."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.crosschecks.vpa import inputs
from engine.stock.stock import Stock
from pages.common import controls, state, widgets


def terminal_f(stock: Stock) -> None:
    if (value := stock.settings.terminal_f) is None:
        controls.setting("terminal_f")
        return
    _slider(
        "Terminal F",
        "vpa.terminal_f",
        value,
        stock.assessed.settings.terminal_f or 0.6,
        lambda new: state.set_settings(terminal_f=new),
        "Fully selected F in the last year: assumed, not fitted. Type an exact one under Options.",
    )


def natural_mortality(stock: Stock) -> None:
    if (value := inputs.mean_mortality(stock)) is None:
        return
    _slider(
        "Mean M" if inputs.mortality_varies(stock) else "M",
        "vpa.natural_mortality",
        value,
        inputs.mean_mortality(stock.assessed) or 0.2,
        lambda new: state.edit(inputs.mortality_edit(state.stock(), new)),
        "Natural mortality, per year. Every age changes in proportion.",
    )


def _slider(
    label: str, key: str, value: float, usual: float, write: Callable[[float], None], help: str
) -> None:
    low, high = inputs.range_around(usual, value)
    scale: dict[str, Any] = {"min_value": low, "max_value": high, "step": inputs.STEP}
    widgets.view(st.slider, label, key, value, write, format="%.3f", help=help, width=155, **scale)
