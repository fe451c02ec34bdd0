"""A user's program, written against release 1. It must run unchanged on every later release."""

import engine


def answers(samples, folder):
    """Every public function and keyword, on the samples. `folder` may be written to."""
    base = engine.read_stock(samples / "simulated_cod_2021")
    new = engine.read_stock(samples / "simulated_cod_2024", spr_target=0.4)
    edited = engine.read_stock(
        samples / "simulated_three_regions",
        average_years=None,
        plus_age=None,
        selects=[],
        columns=[],
        sets=["natural_mortality=0.2"],
        scales={"weight": 0.9},
        catch_shares={"Trawl": 0.4, "Longline": 0.6},
    )
    witch = engine.read_stock(samples / "witch_flounder")
    try:
        engine.refpoints(new, spr_target=2)
    except engine.InputError:
        print(engine.__version__, new.name, "refused a target of 2")
    return {
        "refpoints": engine.refpoints(new, stock_recruit="ricker"),
        "structured": engine.refpoints(edited),
        "keyfitz": engine.explain(base, new, quantity="msy", method="keyfitz", f_as_input=True),
        "horiuchi": engine.explain(base, new, quantity="f_spr", method="horiuchi"),
        "limit": engine.explain(base, new, quantity="abc", year=2026),
        "chain": engine.explain(base, new, base),
        "across": engine.explain(base, new, new, base, across_stocks=True),
        "sensitivity": engine.sensitivity(
            new,
            quantity="ssb_msy",
            by="group",
            f_as_input=True,
            spread=0.2,
            samples=256,
            uncertainties={"natural_mortality": "cv:0.3"},
            common_errors=["natural_mortality"],
            pairs=True,
            morris=True,
            seed=0,
        ),
        "project": engine.project(
            edited,
            scenarios=["threshold", "Steady:catch=9000"],
            ssb_limit=20_000,
            equilibrium_f=0.1,
            single_paths=0,
            recruitment_sigma=0,
            projection_years=4,
        ),
        "advice": engine.advice(
            new,
            rule="north-pacific",
            alternatives=["Steady:fixed_catch=9000"],
            from_official=False,
            rebuild_by=2030,
        ),
        "vpa": engine.vpa(new, save=folder / "vpa", multipliers=[0.5, 1]),
        "diagnose": engine.diagnose(
            new,
            index_breaks=(50_000, 100_000),
            harvest_breaks=(0.1, 0.3),
            exploitation=(0.1, 1),
            catchability_ranges=["spring=0.3,1"],
            stanzas=[2000],
            lag=1,
            smooth=5,
        ),
        "pella": engine.fit(
            new,
            model="pella",
            shape=1.5,
            error="observation",
            level=0.9,
            bootstraps=0,
            surface=4,
            funnel=43,
        ),
        "external": engine.fit(
            new,
            model="external",
            curve="schaefer",
            ma=1,
            year_weights=["1980-1985=0.5"],
            catch_factor=1,
            proxy_f=0.2,
            bootstraps=0,
        ),
        "age_based": engine.fit(new, model="age-based"),
        "state_space": engine.fit(
            new, model="state-space", constant_catches=[9000], variants=False
        ),
        "replacement_yield": engine.replacement_yield(
            witch,
            fit_years="1996-2015",
            grid_multiples=[1, 2],
            grid_starts=[1996],
            grid_without="lpue",
        ),
    }
