"""Stock Synthesis forecasts, worked out again from their reports with nothing typed."""

import engine
from tests.published import Check
from tests.support import SHARED

NEEDS_SHARED = True

# Folder, stock, and the share of each figure to which it agrees
REPORTS = (
    ("aleutian_cod_2024", "Aleutian cod 2024", 0.001),
    ("big_skate_2019", "Big skate 2019", 0.001),
    ("black_rockfish_2023", "Washington black rockfish 2023", 0.001),
    ("lingcod_north_2017", "Northern lingcod 2017", 0.001),
    ("pacific_hake_2019", "Pacific hake 2019 (a test run)", 0.001),
    ("vermilion_snapper", "Vermilion snapper (a test run)", 0.001),
    ("sablefish_2015", "Sablefish 2015 (Pope's approximation)", 0.01),
)
_NAMES = {"ofl": "OFL (t)", "catch": "catch (t)", "ssb": "SSB"}


def checks():
    for folder, name, tolerance in REPORTS:
        check = engine.advice(engine.read_stock(SHARED / "corpus/ss3" / folder)).to_dict()["check"]
        rows = [row for row in check["rows"] if not (row["fleet"] or row["given"])]
        years = sorted(row["year"] for row in rows if row["quantity"] == "ofl")
        shown = {(years[0], "ofl"), *((years[-1], quantity) for quantity in _NAMES)}
        for row in (row for row in rows if (row["year"], row["quantity"]) in shown):
            yield Check(
                "Stock Synthesis report",
                f"{name}, {row['year']} {_NAMES[row['quantity']]}",
                row["official"],
                row["computed"],
                tolerance * row["official"],
            )
