import engine
from tests.published import Check
from tests.support import REFERENCE

NEEDS_SHARED = True


def checks():
    result = engine.project(engine.read_stock(REFERENCE / "spatial" / "sablefish"))
    catch = result.scenarios[0].catch.mean[1]
    yield Check("SPoRC vignette", "Alaska sablefish, catch advice for 2025", 50.08525, catch, 1e-5)
