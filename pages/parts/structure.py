"""Editing how fleets share the catch and how fish move."""

from typing import Any

import streamlit as st

from engine.base import words
from engine.base.errors import InputError
from engine.equilibrium.allocation import BASES, shares_now, sharing_edits
from engine.stock.edits import TableEdit
from engine.stock.movement import STAY, movement_blocks, movement_with
from pages.common import controls, state, text, widgets

_FROM = " "  # the heading of the column of origins, which no region can be called


def fleet_shares() -> None:
    def apply(typed: dict[str, str]) -> str:
        # A share that was left alone keeps the digits that its box does not show.
        wanted = {
            f: s if typed[f].strip() == words.rate(s) else typed[f] for f, s in shares.items()
        }
        state.edit(*sharing_edits(state.stock(), wanted, basis))
        return "fleet shares"

    stock = state.stock()
    with st.popover("Fleet shares", key="structure.open_fleet_shares"):
        basis = controls.choice("Shares of", BASES, "refpoints.share_basis", menu=True)
        try:
            shares = dict(zip(stock.axes.fleets, shares_now(stock, basis), strict=True))
        except InputError as error:
            text.problem(error)
            return
        if basis != "f":
            shares |= dict(stock.settings.allocation or ())
            text.paragraph("Shares of the catch hold in every year of advice and projections.")
        with widgets.form("fleet_shares") as form:
            for fleet, share in shares.items():
                form.box(fleet, fleet, words.rate(share))
            form.button("Apply shares", apply)


def movement_editor() -> None:
    def apply(typed: list[dict[str, Any]]) -> str:
        cells = {
            (origin, goal): row[name]
            for origin, row in enumerate(typed)
            for goal, name in enumerate(regions)
            if row[name] != rows[origin][name]
        }
        state.edit(TableEdit("movement", movement_with(state.stock(), at, cells)))
        return "movement"

    stock = state.stock()
    blocks, regions = movement_blocks(stock), stock.axes.regions
    labels = {str(at): block.label for at, block in enumerate(blocks)}
    with st.popover("Edit movement", key="structure.open_edit_movement"):
        at = int(controls.choice("Which fish", labels, "refpoints.block", menu=True, of_stock=True))
        text.paragraph("From each row's region to each column's. The rest stay put.")
        rows = [
            {_FROM: origin}
            | {
                g: STAY if g == origin else words.as_given(s)
                for g, s in zip(regions, row, strict=True)
            }
            for origin, row in zip(regions, blocks[at].proportions, strict=True)
        ]
        widgets.cells("movement", rows, apply, width="content", disabled=[_FROM])
