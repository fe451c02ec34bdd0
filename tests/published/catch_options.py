import json

import engine
from engine.exhibits.council.catch_options import label
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True

FOLDER = REFERENCE / "catch_options"
SOURCES = {  # by the name of the case that holds the assessors' figures
    "North Sea sole 2023": "ICES assessor's saved run, 2023",
    "sea bass 2020": "ICES forecast workbook, 2020",
    "Irish Sea herring 2020, spawning in autumn": "ICES working group's options, 2020",
}


def _rows(command):
    _, path, *words = command
    pairs = [
        (flag[2:].replace("-", "_"), value)
        for flag, value in zip(words[::2], words[1::2], strict=True)
    ]
    stock = engine.read_stock(FOLDER / path, **{k: v for k, v in pairs if k != "option"})
    result = engine.catch_options(stock, options=[v for k, v in pairs if k == "option"])
    return {row.name: (label(result, row), row.keys()) for row in result.options}


def checks():
    for case in json.loads((FOLDER / "expected.json").read_text(encoding="utf-8")):
        if source := SOURCES.get(case["name"]):
            ours, stock = _rows(case["command"]), case["name"].partition(",")[0]
            for name, published in case["expected"]["options"].items():
                title, row = ours[name]
                for key, quantity in (("catch", "catch"), ("next_ssb", "SSB left")):
                    if figure := published.get(key):
                        what = f"{stock[0].upper()}{stock[1:]}, {title}: {quantity} (t)"
                        yield Check(source, what, figure, row[key], case["tolerance"] * figure)
