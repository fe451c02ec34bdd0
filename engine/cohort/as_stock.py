"""A VPA's population as a stock, for reference points, projections and production fits."""

from pathlib import Path
from typing import Any

from engine.cohort.inputs import by_year
from engine.cohort.population import Population
from engine.errors import InputError
from engine.stock.schema import INDEX_PREFIXES
from engine.stock.stock import Stock
from engine.stock.table import Table

_CARRIED = (
    "name",
    "unit",
    "spr_target",
    "spawning_output_scale",
    "f_before_spawning",
    "m_before_spawning",
)


def stock_of(population: Population, source: Stock) -> Stock:
    inputs, history = population.inputs, population.history
    highest_f = float(population.reference_f.max())
    if highest_f == 0 or not population.known_recruits.size:
        raise InputError(
            "This VPA cannot become a stock: it needs catches in the reference years, and at "
            "least one year class that was caught. Choose other reference_years, or add years."
        )
    at_age = {
        "age": inputs.ages,
        "weight": inputs.weight,
        "catch_weight": inputs.catch_weight,
        "maturity": source.tables["at_age"]["maturity"],
        "natural_mortality": inputs.natural_mortality,
        "selectivity": population.selectivity,
        "numbers": population.next_numbers,
    }
    series = {c: getattr(history, c) for c in ("year", "catch", "recruits", "ssb", "biomass", "f")}
    for column in source.tables.get("history", ()):
        if column.startswith(INDEX_PREFIXES):
            series[column] = by_year(source, column, inputs.years)
    settings: dict[str, Any] = {name: source.given.get(name) for name in _CARRIED} | {
        "plus_group": inputs.plus_group,
        "mean_recruitment": population.known_recruits.mean(),
        "terminal_year": inputs.years[-1] + 1,
        "current_f": highest_f,
        "recent_f": highest_f,
    }
    origin = (
        f"This stock is a VPA of {source.name}, and nothing in it was fitted. Its recent years "
        f"rest on an assumed F of {inputs.terminal_f:g} in {inputs.years[-1]}."
    )
    edited = [f"Before that VPA: {note}" for note in source.edit_notes[:-1]]
    return Stock(
        tables={"at_age": Table("at_age", at_age), "history": Table("history", series)},
        given=settings,
        title=source.title,
        sources=source.sources,
        warnings=(origin, *edited),
    )


def save_stock(stock: Stock, path: Path) -> None:
    from engine.export.stock_files import write_stock  # needed by no other request

    if (path / "catch_at_age.csv").exists():
        raise InputError(
            f"{path} holds catches at age, and saving there would overwrite the at_age, history "
            "and settings that go with them. Choose another folder."
        )
    write_stock(stock, path)
