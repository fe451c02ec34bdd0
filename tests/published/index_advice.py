import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True


def _advice(folder, **options):
    return engine.advice(engine.read_stock(REFERENCE / "index_advice" / folder), **options)


def checks():
    trend = _advice("georges_bank_cod_2017").rule.factors["trend"].value
    yield Check("PlanBsmooth", "Georges Bank cod 2017, trend", 1.517272, trend, 1e-6)
    (smooth,) = _advice("aleutian_cod_2022").rule.evidence().smooths
    yield Check("rema", "Aleutian cod 2022, process SD", 0.1540678, smooth.process_sd, 1e-6)
    for year, abc in ((2021, 984), (2023, 665)):
        ours = _advice(f"gulf_skates_{year}").limits.abc
        yield Check(
            f"NOAA assessment, {year}", "Gulf of Alaska other skates, ABC (t)", abc, ours, 1
        )
    sharks = _advice("bering_sharks_2020").limits
    # To the rounding of its published catches.
    yield Check("NOAA assessment, 2020", "Bering Sea sharks, OFL (t)", 689, sharks.ofl, 2)
    yield Check("NOAA assessment, 2020", "Bering Sea sharks, ABC (t)", 517, sharks.abc, 2)
    for rule, before, options in (
        ("rfb", 1134, {}),
        ("rb", 643, {"advice_multiplier": None}),
        ("chr", 1138, {"advice_multiplier": None, "target_harvest_rate": 2212.270208}),
    ):
        plaice = _advice("channel_plaice_2022", rule=f"ices-{rule}", **options).rule
        ours = plaice.abc / plaice.factors["stability"].value
        name = f"Channel plaice 2022, {rule} before the stability clause (t)"
        yield Check("cat3advice", name, before, ours, 1)
    ours = _advice("channel_plaice_2024").limits.abc
    yield Check("cat3advice", "Channel plaice 2024, advised dead catch (t)", 690, ours, 1)
