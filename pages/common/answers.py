"""Asking the engine, with progress on long work and a memory of this user's last answers."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar, cast

import streamlit as st

from engine.base import progress, words
from engine.base.errors import InputError
from engine.stock.result import Result, plain
from engine.stock.stock import Stock
from engine.workspace import warm_up
from engine.workspace.alternatives import marking_chosen
from engine.workspace.request import Request
from pages.common import heading, state
from pages.common.text import literal, problem

Arguments = ParamSpec("Arguments")
Entry = TypeVar("Entry")
Answer = TypeVar("Answer", bound=Result)

_FIRST_START = "Compiling for this computer, which happens once after installing"
_REMEMBERED = 8
_PATIENCE = 0.3  # seconds before a bar appears, and between its steps


def ask(
    verb: Callable[Arguments, Answer], *stocks: Arguments.args, **options: Arguments.kwargs
) -> Answer:
    """`verb(*stocks, **options)`. Options must be of kinds that JSON holds, for pins keep them."""
    given = {name: plain(value) for name, value in options.items() if value is not None}
    request = Request(verb.__name__, cast(tuple[Stock, ...], stocks), given)
    heading.cover(request.stocks)
    request = marking_chosen(request, state.workspace())
    # Held in the session and keyed by the stock objects, so no user can meet another's answer.
    memory = _memory()
    if (held := memory.pop(request.key, None)) is None:
        with working():
            for share_done in warm_up.in_background().until_ready(request.verb):
                progress.report(share_done, f"{_FIRST_START} ({words.percent(share_done)} done).")
            held = request, request.run()
    memory[request.key] = held
    while len(memory) > _REMEMBERED:
        del memory[next(iter(memory))]
    heading.raise_decisive(held[1])
    return cast(Answer, held[1])


def request_for(result: Result) -> Request | None:
    """What was asked to get `result`."""
    return next((request for request, answer in _memory().values() if answer is result), None)


@contextmanager
def working(doing: str = "Working") -> Iterator[None]:
    """Show the engine's progress, if the work inside turns out to be long."""
    due = time.monotonic() + _PATIENCE
    # Outside the page's own flow, so that what follows keeps its place and is not drawn afresh.
    place = st.session_state["progress_place"]
    bar = None  # made when it is first due, so that quick work sends nothing for it

    def show(share_done: float, step: str) -> None:
        nonlocal bar, due
        if time.monotonic() >= due:
            due = time.monotonic() + _PATIENCE
            bar = (place if bar is None else bar).progress(share_done, literal(step))

    try:
        with place.spinner(doing, show_time=True), progress.watched_by(show):
            yield
    finally:
        if bar is not None:
            bar.empty()


def _memory() -> dict[Any, tuple[Request, Result]]:
    memory: dict[Any, tuple[Request, Result]] = st.session_state.setdefault("answers", {})
    return memory


def with_those_that_work(answer: Callable[[list[Entry]], Answer], entries: list[Entry]) -> Answer:
    """`answer` of all `entries`, or of those that can be run. The rest say why they cannot."""
    try:
        return answer(entries)
    except InputError as whole:
        sound, refusals = [], []
        for entry in entries:
            try:
                answer([entry])
                sound.append(entry)
            except InputError as error:
                refusals.append(error)
        if not sound or not refusals:
            raise whole from None
    for refusal in refusals:
        problem(f"{refusal.sentence} The others are shown without it.")
    return answer(sound)
