"""A user's program, written against release 2. It must run unchanged on every later release."""

import engine


def answers(samples, folder):
    """Every function and keyword that release 2 added, on the samples."""

    def read(name, **options):
        return engine.read_stock(samples / f"simulated_{name}", **options)

    rockfish, cod, megrim = read("official", selectivity_years=None), read("cod_2024"), read("ices")
    plaice, dab = (
        (read("plaice_2020"), read("plaice_2024")),
        (read("survey_2022"), read("survey_2024")),
    )
    base, low, high, peel = (read(f"runs_{name}") for name in ("base", "low", "high", "peel_1"))
    return {
        "official": engine.advice(
            rockfish,
            alternatives={"Low": {"fixed_f": 0.05}},
            chosen="Low",
            allocation={"Trawl": 0.6, "Line": 0.4},
            f_scale="assessment",
            retro_rho=0.1,
        ),
        "projected": engine.project(rockfish, scenarios=["official"], projection_years=4),
        "landings": engine.refpoints(megrim, yield_basis="landings"),
        "story": engine.explain(*plaice, quantity="abc"),
        "books": engine.explain(
            *plaice, quantity="abc", adopted=(2023, 9000), proposed=12_000, catches_known=2021
        ),
        "trends": engine.trends(
            read("slowing_growth"),
            quantity="ssb_msy",
            window=3,
            recruitment_window=5,
            base_year=2000,
        ),
        "options": engine.catch_options(megrim, year=2026, options=["Industry:catch=15000"]),
        "index": engine.advice(dab[1]),
        "index_change": engine.explain(*dab, quantity="abc"),
        "states": engine.compare(
            base, low, high, weights=[2, 1, 1], alternatives=["Low:fixed_f=0.1"], year=2026
        ),
        "peels": engine.compare(base, peel, peels=True, peel_years=[2023]),
        "long_term": engine.long_term(
            cod, highest_f=0.8, f_steps=8, ssb_limit=30_000, simulations=20
        ),
        "evaluate": engine.evaluate(
            cod,
            strategies=["Steady:max_change=0.1"],
            truths=["High M:natural_mortality*=1.3"],
            simulations=20,
        ),
    }
