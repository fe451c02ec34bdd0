from scipy.optimize import brentq

from engine.crosschecks.production.age_based import FittedCurve
from engine.crosschecks.production.state_space.priors import sigma_share_below
from engine.dynamics.year import BEVERTON_HOLT, equilibrium_recruits
from engine.stock.settings import Settings
from tests.published import Check

SOURCE = "NEFSC 2001, SARC 33"


def _prior_points():
    printed = {"process": (0.04, 0.08), "observation": (0.05, 0.14)}
    for error, points in printed.items():
        prior = getattr(Settings(), f"{error}_prior")
        for share, point in zip((0.1, 0.9), points, strict=True):
            ours = brentq(lambda sd, p=prior, s=share: sigma_share_below(p, sd) - s, 0.001, 1)
            yield Check(SOURCE, f"prior of {error} error, {share:.0%} point", point, ours, 0.005)


def _yellowtail():
    """Two printed fits share an Fmsy, so one's figures per recruit must give the other's totals."""
    first = FittedCurve("beverton_holt", "lognormal", 50_300, 8_370, 0, True)
    second = FittedCurve("beverton_holt", "normal", 82_800, 13_700, 0, True)
    recruits, unfished = float(first.recruits(36_772)), 3.0  # any unfished SSB per recruit will do
    steepness, r0 = second.steepness_and_r0(unfished)
    settled = r0 * equilibrium_recruits(BEVERTON_HOLT, steepness, 36_772 / recruits / unfished)[0]
    for name, known, printed in (("MSY", 10_230, 16_860), ("SSBmsy", 36_772, 60_620)):
        quantity = f"yellowtail flounder, {name} (t) with normal error, from the lognormal row"
        yield Check(SOURCE, quantity, printed, settled * known / recruits, 0.001 * printed)


def checks():
    yield from _prior_points()
    yield from _yellowtail()
