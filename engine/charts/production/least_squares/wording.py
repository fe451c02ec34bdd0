"""How a least-squares fit is named on its charts and tables."""

from engine.charts.production import shared
from engine.production.growth import FOX, SCHAEFER
from engine.production.least_squares.result import LeastSquaresFit


def method(result: LeastSquaresFit) -> str:
    pella = f"Pella-Tomlinson (shape {result.shape:g})"
    curve = {SCHAEFER: "Schaefer", FOX: "Fox"}.get(result.shape, pella)
    return f"{curve}, {'process' if result.is_process_error else 'observation'} error"


def subtitle(result: LeastSquaresFit, *more: str) -> str:
    return "; ".join([f"{result.stock.name}, {shared.period(result.years)}", method(result), *more])


def level(result: LeastSquaresFit) -> str:
    return f"{100 * result.level:.6g}%"
