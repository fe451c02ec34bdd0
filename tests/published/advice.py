import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True

# Source, stock, and the OFL and ABC of its first year of advice
ALASKA = (
    ("NOAA assessment, 2022", "atka_mackerel_2022", 118_787, 98_588),
    ("NOAA assessment, 2021", "ocean_perch_2021", 45_580, 38_268),
    ("NOAA assessment, 2023", "ocean_perch_2023", 47_466, 39_719),
)


def _advice(folder, **options):
    return engine.advice(engine.read_stock(REFERENCE / "advice" / folder), **options)


def checks():
    for source, folder, ofl, abc in ALASKA:
        result = _advice(folder)
        first, name = result.years[0], result.stock.name
        yield Check(source, f"{name}, {first.year} OFL (t)", ofl, first.ofl, 1)
        yield Check(source, f"{name}, {first.year} ABC (t)", abc, first.abc, 1)
    petrale = _advice("petrale_sole_2023", from_official=True).years[1]
    yield Check("NOAA assessment, 2023", "Petrale sole, 2026 buffer", 0.93, petrale.buffer, 1e-9)
    yield Check("NOAA assessment, 2023", "Petrale sole, 2026 ACL (t)", 2238, petrale.acl, 1)
    scup = _advice("scup_2023", from_official=True).years[0]
    yield Check("NOAA bulletin, 2023", "Scup, 2024 ABC (million lb)", 43.82, scup.abc, 0.01)
