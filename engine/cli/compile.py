"""The command `compile`: what a first start would otherwise have to do."""

import sys
from collections.abc import Sequence

from engine.base import progress, words
from engine.cli.parsing import Parser
from engine.workspace.warm_up import WarmUp


def run(arguments: Sequence[str]) -> None:
    about = "Compile the numerical kernels now. They are kept, so this is needed once."
    Parser(prog="yearclass compile", description=about).given(arguments)

    def show(share_done: float, doing: str) -> None:
        end = "\r" if sys.stdout.isatty() else "\n"
        print(f"{doing}, once: {words.percent(share_done)}", end=end, flush=True)

    with progress.watched_by(show):
        WarmUp().run()
    print("Compiled. Later starts are quick.")
