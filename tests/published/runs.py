import json

import numpy as np

import engine
from tests.published import Check
from tests.support import REFERENCE, SHARED

NEEDS_SHARED = True

# The report compares F in each peel's last year of data, and the others a year later.
RHO = (
    ("ssb", "SSB", 2022, -0.1490323, -0.1993438),
    ("recruits", "recruits", 2022, -0.08544185, -0.2471493),
    ("f", "F", 2021, 0.2761942, 0.224924),
)


def _rho():
    folder = SHARED / "corpus" / "ss3" / "black_rockfish_peels"
    runs = [engine.read_stock(path) for path in sorted(folder.iterdir()) if path.is_dir()]
    for key, name, first, rho, summed in RHO:
        ends = list(range(first, first - 5, -1))
        ours = getattr(engine.compare(*runs, peel_years=ends).retrospective, key)
        source, said = "Assessment, 2023", f"Washington black rockfish, rho of {name}"
        yield Check(source, said, rho, ours.rho, 1e-5)
        yield Check(source, f"{said} over all years", summed, ours.rho_all_years, 1e-5)


def _depletions():
    case = json.loads((REFERENCE / "runs" / "expected.json").read_text(encoding="utf-8"))[0]
    runs = [engine.read_stock(REFERENCE / "runs" / name) for name in case["command"][1:4]]
    table = engine.compare(*runs, alternatives=case["command"][7::2]).decision_table
    for row, printed in zip(table, case["expected"]["decision_table"], strict=True):
        for state, theirs in zip(row.states, printed["states"], strict=True):
            at = int(np.abs(state.depletion - theirs["depletion"]).argmax())
            said = (
                f"China rockfish, {state.run.label} state, {row.name.lower()} catches: depletion "
                f"in {row.years[at]}, the farthest of {len(row.years)} years"
            )
            ours = float(state.depletion[at])
            yield Check("Update, 2019", said, theirs["depletion"][at], ours, 0.015)


def checks():
    yield from _rho()
    yield from _depletions()
