"""How wrong the user says that each group of inputs may be."""

from typing import Any

import streamlit as st

from engine.attribution.sensitivity import DEFAULT_SPREAD, uncertain_groups
from engine.attribution.uncertainty import GROUPS, Error, ErrorKind
from engine.charts import theme
from engine.stock.inputs import COLUMNS
from engine.stock.stock import Stock
from pages.common import controls, state, text

_KIND = ErrorKind()


def options(stock: Stock, f_as_input: bool) -> dict[str, Any]:
    """A row of widgets for each group, and the keywords of `sensitivity` that they amount to."""
    text.paragraph("Enter a range (20%), a lognormal CV (cv 30%), or 0 to hold an input fixed.")
    usual = controls.field(
        "Every input", _KIND, "sensitivity.error", Error(DEFAULT_SPREAD), width=170, of_stock=True
    )
    groups, own, common = uncertain_groups(stock, f_as_input), {}, []
    for group in groups:
        label = theme.group_label(group)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            key = f"sensitivity.error.{group}"
            if (error := controls.field(label, _KIND, key, width=170, of_stock=True)) is not None:
                own[group] = error
            shared = f"{label}: one error for all ages", f"sensitivity.common.{group}"
            if group in COLUMNS and controls.switch(*shared, of_stock=True):
                common.append(group)
    st.button("Back to the paper's \u00b110%", on_click=state.action("the paper's errors", _reset))
    is_spread = usual.size > 0 and not usual.is_lognormal
    errors = own if is_spread else dict.fromkeys(groups, usual) | own
    return {
        "spread": usual.size if is_spread else None,
        "uncertainties": [f"{group}={_KIND.text(error)}" for group, error in errors.items()],
        "common_errors": common,
    }


def _reset() -> None:
    keys = [f"sensitivity.{kind}.{group}" for kind in ("error", "common") for group in GROUPS]
    for key in ("sensitivity.error", *keys):
        if state.recall(key, of_stock=True) is not None:
            state.remember(key, None, of_stock=True)
