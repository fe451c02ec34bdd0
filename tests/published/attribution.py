import engine
from engine.workspace.samples import sample_stock
from tests.published import Check

SOURCE = "Rago and Rothschild 2023"
# Effects on yield per recruit, with F as an input
PRINTED = {
    ("bluefish_2017", "bluefish_2022", "keyfitz"): {"f": 0.021557, "natural_mortality": -0.51079},
    ("bluefish_2017", "bluefish_2022", "horiuchi"): {"f": 0.020747, "natural_mortality": -0.51591},
    ("summer_flounder_2013", "summer_flounder_2021", "keyfitz"): {"weight": -0.04063},
    ("summer_flounder_2013", "summer_flounder_2021", "horiuchi"): {"weight": -0.03252},
}
RECRUITMENTS_SHARE = {"bluefish_2017": 0.670009, "bluefish_2022": 0.416845}


def checks():
    for (*folders, method), printed in PRINTED.items():
        options = {"quantity": "yield_per_recruit", "method": method, "f_as_input": True}
        result = engine.explain(*map(sample_stock, folders), **options)
        for group, figure in printed.items():
            what = f"{result.stock.name}, {method.capitalize()} effect of {group} on YPR"
            yield Check(SOURCE, what, figure, result.effects[group], 2e-5)
    for folder, figure in RECRUITMENTS_SHARE.items():
        result = engine.sensitivity(sample_stock(folder), quantity="msy", f_as_input=True)
        ours = next(index.total for index in result.indices if index.group == "mean_recruitment")
        what = f"{result.stock.name}, total Sobol index of recruitment on MSY"
        yield Check(SOURCE, what, figure, ours, 0.05)
