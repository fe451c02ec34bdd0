import engine
from engine.exhibits import catalogue
from tests.benchmarks import within
from tests.council.runs.stocks import BASE, HIGH, LOW

ALTERNATIVES = ["The rule:", *(f"Catch {n}:fixed_catch={n}" for n in (2000, 3000, 4000, 5000))]


def _decision_table():
    result = engine.compare(BASE, LOW, HIGH, alternatives=ALTERNATIVES, advice_years=15)
    catalogue.charts(result)["decision"]()
    catalogue.listings(result)["decision"]().text_rows()


def rows():
    yield within(
        "a decision table of three states, five alternatives and 15 years", _decision_table, 1
    )
