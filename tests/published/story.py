import json

import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True
FOLDER = REFERENCE / "story"
SOLE, ASAP = "Flathead sole assessments, 2020 and 2024", "ASAP, Atlantic mackerel 2023"


def checks():
    pair = (engine.read_stock(FOLDER / f"flathead_sole_{year}") for year in (2020, 2024))
    result = engine.explain(*pair, quantity="abc")
    for year, published, ours in ((2021, 62_567, result.previous), (2025, 83_807, result.new)):
        yield Check(SOLE, f"ABC for {year}, t", published, ours, 2e-4 * published)
    updated = result.story.start + result.story.steps["books"]
    what = "ABC in force in 2024, from the 2020 files and the real catches, t"
    yield Check(SOLE, what, 67_289, updated, 2e-4 * 67_289)

    mackerel = engine.read_stock(FOLDER / "mackerel_by_year")
    rows = engine.trends(mackerel, window=1, recruitment_window=0).to_dict()["years"]
    cases = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
    printed = next(case for case in cases if "ASAP" in case["name"])["expected"]["years"]
    key = "unfished_ssb_per_recruit"
    pairs = [(theirs[key], row[key]) for theirs, row in zip(printed, rows, strict=True)]
    theirs, ours = max(pairs, key=lambda pair: abs(pair[1] / pair[0] - 1))
    what = f"unfished SSB per recruit, the furthest of {len(pairs)} years, kg"
    yield Check(ASAP, what, theirs, ours, 1e-4 * theirs)
    yield Check(ASAP, "F40% of 2022", printed[-1]["f_spr"], rows[-1]["f_spr"], 2e-5)
