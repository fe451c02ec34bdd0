import engine
from engine.workspace.samples import sample_stock
from tests.published import Check

# F at the target, SSB per recruit and yield per recruit
PRINTED = {
    "bluefish_2017": (0.175536, 4.144905, 0.663611),
    "bluefish_2022": (0.230297, 0.649169, 0.150945),
    "summer_flounder_2013": (0.314296, 1.486005, 0.338162),
    "summer_flounder_2021": (0.448924, 1.097881, 0.322804),
}


def checks():
    for folder, printed in PRINTED.items():
        stock = sample_stock(folder)
        point = engine.refpoints(stock).f_spr
        ours = {"F35%": point.f, "SSB per recruit": point.ssb_per_recruit}
        ours["yield per recruit"] = point.yield_per_recruit
        for (name, value), figure in zip(ours.items(), printed, strict=True):
            yield Check("Rago and Rothschild 2023", f"{stock.name}, {name}", figure, value, 1e-6)
