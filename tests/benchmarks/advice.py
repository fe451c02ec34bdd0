import engine
from engine.exhibits import catalogue
from engine.stock.edits import ColumnEdit
from tests.benchmarks import race, within
from tests.council.advice.by_hand import ByHand
from tests.council.advice.stocks import cod, flounder, ling, scaled

ALTERNATIVES = ["Maximum ABC:", "Constant:fixed_catch=3000", "Low F:fixed_f=0.06"]


def _redraw_after_an_edit():
    edited = cod().edited(ColumnEdit("at_age", "natural_mortality", 0.25))
    catalogue.charts(engine.advice(edited))["rule"]()
    catalogue.charts(engine.explain(cod(2021), edited, quantity="abc"))["waterfall"]()


def _all_ten_groups():
    base = ling(rebuild_by=2030)
    columns = ("numbers", "natural_mortality", "weight", "maturity")
    new = scaled(base, **dict.fromkeys(columns, 0.95))
    new = new.edited(ColumnEdit("selectivity", "selectivity", 0.9, scale=True))
    new = new.with_settings(mean_recruitment=3e4, current_catch=9000, ssb_msy=4e4, ofl_cv=0.6)
    return lambda: engine.explain(base, new, quantity="abc")


def rows():
    stock = cod(rule="north-pacific")
    yield race(
        "ten years of Tier 3 limits, simulated cod",
        lambda: engine.advice(stock, advice_years=10),
        "scipy's solvers on a numpy model",
        lambda: ByHand(stock).run(10),
        1,
    )
    yield within("an edit to the charts of advice and its waterfall", _redraw_after_an_edit, 1)
    yield within("ABC waterfall, all ten groups changed, three regions", _all_ten_groups(), 1)
    yield within(
        "Frebuild at a 50% chance, 1,000 simulations",
        lambda: engine.advice(flounder(), rebuild_by=2035, rebuild_probability=0.5),
        1,
    )
    yield within(
        "three alternatives, 10,000 simulations of ten years",
        lambda: engine.advice(
            flounder(), alternatives=ALTERNATIVES, simulations=10_000, advice_years=10
        ),
        10,
    )
