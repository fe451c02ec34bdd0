"""Landings and discards by year and age, and the unit of their weights."""

import numpy as np
import pytest

from engine.readers.tables import removals
from tests.readers import invented
from tests.readers.invented import CATCH, CATCH_WEIGHT, CATCHES, WEIGHT, YEARS, taf_table
from tests.readers.reading import read, refusal, warns

FRACTION = np.outer(np.linspace(0.8, 1, YEARS.size), [0.1, 0.5, 0.9, 0.95, 1])
LANDED, DISCARDED = CATCHES * FRACTION, CATCHES * (1 - FRACTION)
DISCARD_WEIGHT = 0.7 * CATCH_WEIGHT
LANDINGS_WEIGHT = (CATCHES * CATCH_WEIGHT - DISCARDED * DISCARD_WEIGHT) / LANDED
LANDINGS = (LANDED * LANDINGS_WEIGHT).sum(axis=1)
PARTS = {
    "catage": CATCHES,
    "wcatch": CATCH_WEIGHT,
    "latage": LANDED,
    "datage": DISCARDED,
    "landfrac": FRACTION,
    "wlandings": LANDINGS_WEIGHT,
    "wdiscards": DISCARD_WEIGHT,
}
BIOLOGY = {n: t for n, t in invented.taf().items() if n[:-4] not in (*PARTS, "summary")}


def taf(names, **changes):
    tables = {name: PARTS[name] for name in names.split()} | changes
    return BIOLOGY | {f"{name}.csv": taf_table(values) for name, values in tables.items()}


def by_year(headings, *columns):
    return invented.lines(
        f"Year,{headings}", invented.rows(np.column_stack([YEARS, *columns]), ",")
    )


def assert_whole(stock):
    expected = {
        "landed_fraction": FRACTION,
        "landings_weight": LANDINGS_WEIGHT,
        "discard_weight": DISCARD_WEIGHT,
        "catch_weight": CATCH_WEIGHT,
    }
    for name, values in expected.items():
        assert stock.tables["at_age"][name] == pytest.approx(values[-5:].mean(axis=0)), name
        assert stock.tables["by_year"][name] == pytest.approx(values.ravel()), name
    assert stock.series("catch") == pytest.approx(CATCH)
    assert stock.tables["catch_at_age"]["2"] == pytest.approx(CATCHES[:, 1])


@pytest.mark.parametrize(
    "names", ["catage latage", "catage datage", "latage datage", "catage landfrac"]
)
@pytest.mark.parametrize("weight", ["", "wcatch"])
def test_any_two_give_the_third(names, weight):
    assert_whole(read(taf(f"{names} {weight} wlandings wdiscards")))


def test_a_file_of_fractions_may_hold_numbers_but_not_percentages():
    assert_whole(read(taf("catage wlandings wdiscards", landfrac=LANDED)))
    assert "percentage" in refusal(taf("", catage=1000 * CATCHES, landfrac=100 * FRACTION))
    assert "times the numbers caught" in refusal(taf("catage", latage=1000 * LANDED))


def test_the_first_three_codes_mean_landings_only_beside_discards():
    landed = {1: LANDINGS[:, None], 2: LANDED, 3: LANDINGS_WEIGHT}
    rest = {21: (CATCH - LANDINGS)[:, None], 22: DISCARDED, 23: DISCARD_WEIGHT}
    rest |= {4: WEIGHT, 27: invented.F, 28: invented.NUMBERS}

    def files(tables):
        return {f"{code}.txt": invented.lowestoft_file(v, code) for code, v in tables.items()}

    assert_whole(read(files(landed | rest)))
    assert read(files(landed | rest)).tables["at_age"]["numbers"] == pytest.approx(rest[28][-1])
    assert read(files(landed)).series("catch") == pytest.approx(LANDINGS)


@pytest.mark.parametrize(
    "totals",
    [
        {"summary.csv": by_year("Landings,Discards", LANDINGS, CATCH - LANDINGS)},
        {"summary.csv": by_year("Landings", LANDINGS)},
        {
            "landings.csv": by_year("data", LANDINGS),
            "discards.csv": by_year("data", CATCH - LANDINGS),
        },
    ],
)
def test_total_landings_are_not_taken_for_the_catch(totals):
    stock = read(taf("latage datage wlandings wdiscards") | totals)
    assert_whole(stock)
    assert not warns(stock, "not read")


def test_landings_alone_are_the_catch_with_a_warning():
    stock = read(taf("latage wlandings"))
    assert stock.series("catch") == pytest.approx(LANDINGS)
    assert warns(stock, "landings alone")
    assert "landed_fraction" not in stock.tables["at_age"]


def test_weights_of_parts_are_of_no_use_without_their_numbers():
    stock = read(taf("catage wcatch wlandings wdiscards"))
    assert "discard_weight" not in stock.tables["at_age"]
    assert warns(stock, "how many fish were landed")


def test_a_year_without_catch_is_skipped():
    caught = CATCHES.copy()
    caught[-2:, 0] = caught[-1, 1] = 0
    stock = read(taf("landfrac", catage=caught), average_years=2)
    assert stock.tables["at_age"]["landed_fraction"][:2] == pytest.approx([1, FRACTION[-2, 1]])


@pytest.mark.parametrize("names", ["latage datage", "catage landfrac", "catage datage"])
def test_folding_keeps_landings_and_discards_in_weight(names):
    stock = read(taf(f"{names} wlandings wdiscards"), plus_age=3)
    years = {name: column.reshape(-1, 3) for name, column in stock.tables["by_year"].items()}
    caught = np.column_stack([stock.tables["catch_at_age"][age] for age in "123"])
    landed = caught * years["landed_fraction"]
    assert (landed * years["landings_weight"]).sum(axis=1) == pytest.approx(LANDINGS)
    discards = ((caught - landed) * years["discard_weight"]).sum(axis=1)
    assert discards == pytest.approx(CATCH - LANDINGS)


@pytest.mark.parametrize("names", ["wstock wcatch wlandings wdiscards", "wcatch", "wdiscards"])
def test_grams_in_any_of_the_tables(names):
    grams = {name: 1000 * (PARTS | {"wstock": WEIGHT})[name] for name in names.split()}
    summary = {"summary.csv": invented.taf()["summary.csv"]}
    stock = read(taf("catage latage wcatch wlandings wdiscards", **grams) | summary)
    assert_whole(stock)
    assert stock.tables["at_age"]["weight"] == pytest.approx(WEIGHT[-5:].mean(axis=0))


@pytest.mark.parametrize(
    ("catch", "ssb", "catches", "numbers"),
    [(1e-3, 1, 1, 1), (1, 1e-3, 1, 1), (1, np.nan, 1e3, 1), (1, 1, 1e3, 1e3)],
    ids=["catch in kilotonnes", "SSB in kilotonnes", "catches in fish", "all numbers in fish"],
)
def test_weights_are_not_grams_if_a_witness_disagrees(catch, ssb, catches, numbers):
    heavy = 10  # so that the weights themselves could be either
    values = {"weight": heavy * WEIGHT, "catch_weight": heavy * CATCH_WEIGHT}
    values |= {"catch_at_age": catches * CATCHES, "numbers": numbers * invented.NUMBERS}
    values["maturity"] = invented.MATURITY
    stated = {"catch": heavy * catch * CATCH, "ssb": heavy * ssb * invented.SSB}
    stated["recruits"] = invented.RECRUITS
    history = {name: dict(zip(YEARS.tolist(), each, strict=True)) for name, each in stated.items()}
    removals.complete(values, YEARS, history, [])
    assert values["weight"] == pytest.approx(heavy * WEIGHT)
    assert values["catch_weight"] == pytest.approx(heavy * CATCH_WEIGHT)


def test_standard_graphs_without_a_catch_add_the_discards():
    text = invented.lines(
        "fishstock,AssessmentYear,Year,catches,landings,discards",
        "cod.a,2024,2022,NA,700,NA",
        "cod.a,2024,2023,NA,690,60",
    )
    stock = read({"summary.csv": text})
    assert stock.series("catch") == pytest.approx([700, 750])
    assert warns(stock, "1 of its years")


def test_total_landings_keep_the_unit_of_their_heading():
    summary = by_year("Landings (kt),Discards (t)", LANDINGS / 1000, CATCH - LANDINGS)
    stock = read(taf("latage datage wlandings wdiscards") | {"summary.csv": summary})
    assert_whole(stock)
    assert warns(stock, "multiplied by 1,000")
