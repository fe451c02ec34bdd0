"""Questions for every verb whose whole answers are held in answers.json.gz."""

from dataclasses import replace

import numpy as np

import engine
from engine.stock.table import Table
from tests.council.projections.stocks import varied_stock
from tests.support import SAMPLES

RULES = ("mid-atlantic", "new-england", "pacific", "pacific-flatfish", "north-pacific", "ices")
RANDOM = {"recruitment_sigma": 0.5, "recruitment_autocorrelation": 0.4, "simulations": 200}


def _with_draws(stock):
    at_age = stock.tables["at_age"]
    errors = np.random.default_rng(5).lognormal(0, 0.2, (7, at_age.rows))
    columns = {"draw": np.arange(7).repeat(at_age.rows), "age": np.tile(at_age["age"], 7)}
    draws = Table("draws", columns | {"numbers": (errors * at_age["numbers"]).ravel()})
    return replace(stock, tables={**stock.tables, "draws": draws})


def cases():
    """Each case's name -> its verb, stocks and options."""
    old, cod, flounder, ling, hake, one_way = (
        engine.read_stock(SAMPLES / f"simulated_{name}")
        for name in (
            "cod_2021",
            "cod_2024",
            "overfished",
            "three_regions",
            "informative",
            "one_way",
        )
    )
    witch = engine.read_stock(SAMPLES / "witch_flounder")
    bluefish = [engine.read_stock(SAMPLES / f"bluefish_{year}") for year in (2017, 2022)]
    stocks = {
        "cod": cod,
        "flounder": flounder,
        "early spawner": flounder.with_settings(f_before_spawning=0.6, m_before_spawning=0.3),
        "ling": ling,
        "varied": varied_stock(),
        "one region": varied_stock(regions=1, seed=3),
        "draws": _with_draws(flounder),
    }
    pairs = {
        "cod": (old, cod),
        "bluefish": tuple(bluefish),
        "varied": (varied_stock(seed=1), varied_stock(ages=10, seed=2)),
        "unlike": (varied_stock(regions=1, seed=3), varied_stock(seed=4)),
    }
    found = {}

    def case(name, verb, *of, **options):
        found[f"{verb}: {name}"] = verb, of, options

    for name, stock in stocks.items():
        _of_one_stock(case, name, stock)
    for spatial in ("local", "independent"):
        for name in ("ling", "varied"):
            case(f"{name}, {spatial}", "refpoints", stocks[name], spatial=spatial)
            case(f"{name}, {spatial}", "project", stocks[name], spatial=spatial, **RANDOM)
    for name, pair in pairs.items():
        for method in ("shapley", "keyfitz", "horiuchi"):
            case(f"{name}, {method}", "explain", *pair, method=method)
        case(f"{name}, F as an input", "explain", *pair, quantity="ssb_msy", f_as_input=True)
        case(f"{name}, F", "explain", *pair, quantity="f_spr")
        for rule in RULES * (name != "bluefish"):
            levels = _ices(pair[1]) | {"rule": rule}
            case(f"{name}, {rule}", "explain", *pair, quantity="abc", **levels)
    case(
        "curve",
        "explain",
        *pairs["varied"],
        quantity="ofl",
        rule="north-pacific",
        recruitment_model="curve",
        year=2024,
    )
    case("chain", "explain", old, cod, ling)
    case("across", "explain", old, cod, *bluefish, across_stocks=True)
    case("by age", "sensitivity", bluefish[1], by="age", samples=256, f_as_input=True)
    case("equilibrium start", "project", cod, equilibrium_f=0.2, recruitment_model="curve")
    official = Table(
        "official", {"year": [2024, 2025, 2026], "ofl": [None, 900, 800], "ssb": [9e3, 8e3, 7e3]}
    )
    given = replace(flounder, tables={**flounder.tables, "official": official})
    for rule in ("mid-atlantic", "pacific"):
        case(f"official, {rule}", "advice", given, rule=rule, from_official=True)
    case("cod", "vpa", cod, catch_cv=0.2, natural_mortality_cv=0.1, terminal_f_cv=0.1)
    case("chained", "vpa", old, plus_method="chained")
    for name, stock in {"cod": cod, "hake": hake, "one way": one_way}.items():
        case(name, "diagnose", stock)
    for model in ("schaefer", "fox", "pella"):
        case(
            model,
            "fit",
            hake,
            model=model,
            bootstraps=50,
            surface=5,
            funnel=30,
            shape=1.5 if model == "pella" else None,
        )
    case("process", "fit", hake, error="process", bootstraps=50)
    case("one way", "fit", one_way, bootstraps=20)
    case("external", "fit", cod, model="external", bootstraps=100, ma=1)
    case("age-based", "fit", cod, model="age-based")
    case("state-space", "fit", hake, model="state-space")
    case("witch", "replacement_yield", witch)
    case("published", "replacement_yield", witch, likelihood="published", grid_multiples=[1, 2])
    return found


def _ices(stock):
    ssb = engine.advice(stock, rule="new-england").to_dict()["status"]["ssb"]
    return {"msy_btrigger": float(f"{1.6 * ssb:.3g}"), "b_lim": float(f"{1.15 * ssb:.3g}")}


def _of_one_stock(case, name, stock):
    case(name, "refpoints", stock)
    case(name, "sensitivity", stock, samples=128, pairs=True, morris=True, seed=3)
    status = engine.advice(stock, rule="new-england").to_dict()
    catch, levels = float(f"{status['years'][0]['abc']:.3g}"), _ices(stock)
    scenarios = ["threshold", "f=current", "f=spr", "f=0.3,0.1", f"catch={catch},{3 * catch}"]
    for model in ("mean", "curve", "inverse_gaussian", "empirical", "empirical_cdf", "zero"):
        options = RANDOM | {"recruitment_model": model, "projection_years": 6}
        case(
            f"{name}, {model}",
            "project",
            stock,
            scenarios=scenarios[:: 1 if model == "curve" else 4],
            **options,
        )
    alternatives = ["Limit:", f"Steady:fixed_catch={catch}", "Low F:fixed_f=0.05"]
    for rule in RULES:
        asked = levels | {"rule": rule, "recent_f": 0.1}
        case(f"{name}, {rule}", "advice", stock, advice_years=5, **asked)
        rebuilding = {"rebuild_by": stock.terminal_year + 9, "expected_catch": [catch / 2]}
        case(
            f"{name}, {rule}, rebuilding",
            "advice",
            stock,
            alternatives=alternatives,
            recruitment_model="curve",
            **asked | rebuilding | RANDOM,
        )
    chance = {"rebuild_by": stock.terminal_year + 12, "rebuild_probability": 0.6}
    case(f"{name}, chance", "advice", stock, rule="pacific", **chance | RANDOM)
