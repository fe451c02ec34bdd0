"""Editing how fleets share the catch and how fish move."""

import pandas as pd
import streamlit as st

from engine.charts import words
from engine.equilibrium.allocation import BASES, fleets_taking, shares_now
from engine.errors import InputError
from engine.stock.edits import TableEdit
from engine.stock.movement import movement_blocks, movement_with
from pages.common import controls, state, text


def fleet_shares() -> None:
    stock = state.stock()
    with st.popover("Fleet shares", key="structure.open_fleet_shares"):
        basis = controls.choice("Shares of", BASES, "refpoints.share_basis", menu=True)
        try:
            shares = dict(zip(stock.axes.fleets, shares_now(stock, basis), strict=True))
        except InputError as error:
            text.problem(error)
            return
        keys = {fleet: f"share.{basis}.{fleet}.{share}" for fleet, share in shares.items()}
        with st.form("fleet_shares", border=False):
            for fleet, share in shares.items():
                st.text_input(text.literal(fleet), words.rate(share), key=keys[fleet])
            st.form_submit_button("Apply shares", on_click=_apply_shares, args=(keys, basis))


def _apply_shares(keys: dict[str, str], basis: str) -> None:
    typed = {fleet: st.session_state[key] for fleet, key in keys.items()}
    with state.refusing():
        state.edit(TableEdit("fleets", fleets_taking(state.stock(), typed, basis)))


def movement_editor() -> None:
    stock = state.stock()
    blocks, regions = movement_blocks(stock), stock.axes.regions
    labels = {str(at): block.label for at, block in enumerate(blocks)}
    with st.popover("Edit movement", key="structure.open_edit_movement"):
        at = int(controls.choice("Which fish", labels, "refpoints.block", menu=True, of_stock=True))
        text.paragraph("From each row's region to each column's. The rest stay put.")
        leaving = {
            goal: [
                "stay" if origin == goal else words.as_given(share)
                for origin, share in zip(regions, column, strict=True)
            ]
            for goal, column in zip(regions, blocks[at].proportions.T, strict=True)
        }
        with st.form("movement", border=False):
            grid = pd.DataFrame(leaving, index=regions, dtype="string")
            cells = st.data_editor(grid, key=f"movement.{hash(str(leaving))}", width="content")
            is_sent = st.form_submit_button("Apply movement")
    if is_sent:
        with state.refusing():
            table = movement_with(stock, at, cells.fillna("").to_dict("list"))
            state.edit(TableEdit("movement", table))
        st.rerun()
