"""Terminal F and M on sliders. Moving one edits the stock, so it is marked and can be undone."""

import math
from collections.abc import Callable

import streamlit as st

from engine.stock.edits import ColumnEdit
from engine.stock.stock import Stock
from pages.common import controls, state

_STEP = 0.01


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
    if not (now := _mean_m(stock)):
        return
    m = stock.tables["at_age"]["natural_mortality"]
    by_age = m.min() != m.max()

    def write(new: float) -> None:
        state.edit(ColumnEdit("at_age", "natural_mortality", new / now if by_age else new, by_age))

    _slider(
        "Mean M" if by_age else "M",
        "vpa.natural_mortality",
        round(now, 10),
        _mean_m(stock.assessed) or 0.2,
        write,
        "Natural mortality, per year. Every age changes in proportion.",
    )


def _mean_m(stock: Stock) -> float:
    """0 if any is missing."""
    if not stock.has("at_age", "natural_mortality"):
        return 0.0
    mean = float(stock.tables["at_age"]["natural_mortality"].mean())
    return mean if math.isfinite(mean) else 0.0


def _slider(
    label: str, key: str, value: float, usual: float, write: Callable[[float], None], help: str
) -> None:
    """The range follows the `usual` value, so that it holds still while the slider moves."""
    low, high = min(_STEP, value), max(math.ceil(25 * usual) / 10, value)
    view = controls.bound(key, value, write)
    st.slider(label, low, high, step=_STEP, format="%.3f", help=help, width=155, **view)
