import engine
from engine.workspace.samples import sample_stock
from tests.published import Check

# Table 1 at q = 1, in thousand t: replacement yield, its SE, and the biomass of 2015
PRINTED = {
    (1996, "with"): (2.09, 0.72, 27.47),
    (1996, "without"): (1.20, 0.87, 19.42),
    (1982, "with"): (2.57, 0.30, 31.75),
}


def checks():
    for (first, lpue), printed in PRINTED.items():
        result = engine.replacement_yield(
            sample_stock("witch_flounder"),
            likelihood="published",
            fit_years=(first, 2015),
            indices=None if lpue == "with" else "spring,autumn",
        )
        ours = {
            "replacement yield": result.replacement_yield,
            "its SE": result.replacement_yield_se,
        }
        ours["biomass in 2015"] = result.biomass[-1]
        for (name, tonnes), figure in zip(ours.items(), printed, strict=True):
            quantity = f"Witch flounder from {first} {lpue} LPUE, {name} (thousand t)"
            yield Check("Butterworth and Rademeyer 2016", quantity, figure, tonnes / 1000, 0.01)
