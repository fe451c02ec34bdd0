"""The paper prints no catches. These were solved from its Table 2, so Tables 3 and 4 test them."""

import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True

# Age 6 in 1986, in percent
PRINTED = {
    ("f", "natural_mortality"): 24,
    ("f", "catch"): 136,
    ("f", "cv"): 57,
    ("numbers", "natural_mortality"): 24,
    ("numbers", "cv"): 41,
}


def checks():
    result = engine.vpa(engine.read_stock(REFERENCE / "vpa" / "pelletier_1986"))
    for (key, measure), figure in PRINTED.items():
        cells = result.cv[key] if measure == "cv" else result.sensitivity[key][measure]
        what = "CV" if measure == "cv" else f"sensitivity to {measure.replace('_', ' ')}"
        quantity = f"Celtic Sea cod, {'F' if key == 'f' else key} at age 6 in 1986, {what} (%)"
        yield Check("Pelletier 1990", quantity, figure, 100 * cells[0, 5], 0.5)
