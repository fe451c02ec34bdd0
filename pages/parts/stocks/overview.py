"""Which assessments are open, in a line each."""

from engine.charts.readers.inspection import describe
from pages.common import state, text


def show() -> None:
    workspace = state.workspace()
    for role, entry in (("Earlier:", workspace.earlier), ("Current:", workspace.current)):
        if entry:
            stock = entry.stock
            source = f", from {', '.join(stock.sources)}" if stock.sources else ""
            text.paragraph(f"{stock.name}; {describe(stock)}; in {stock.unit}{source}.", role)
