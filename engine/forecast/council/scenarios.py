"""Tier 3's seven standard scenarios, and the tests of status that rest on two of them."""

from collections.abc import Callable
from itertools import islice

from engine.forecast.council.outlook import AdviceYear, Outlook
from engine.forecast.council.rules.north_pacific import NorthPacific
from engine.forecast.council.season import Season, Taken

SCENARIOS = {
    "max_abc": "Maximum ABC",
    "expected_catch": "As expected",
    "half_max_abc": "Half the ABC's F",
    "recent_f": "Recent F",
    "no_fishing": "No fishing",
    "ofl": "OFL",
    "abc_then_ofl": "ABC, then OFL",
}
_YEARS_AT_ABC, _YEARS_TO_RECOVER = 2, 10
TESTED_YEARS = _YEARS_AT_ABC + _YEARS_TO_RECOVER

Policy = Callable[[Season], Taken]
Scenarios = dict[str, tuple[AdviceYear, ...] | None]


def scenarios(outlook: Outlook, rule: NorthPacific, years: int) -> Scenarios:
    policies = _policies(outlook, rule)
    return {key: policy and outlook.rows(policy, years) for key, policy in policies.items()}


def is_overfished(outlook: Outlook, rule: NorthPacific) -> bool:
    return _fails(outlook, rule, "ofl", 0)


def is_approaching_overfished(outlook: Outlook, rule: NorthPacific) -> bool:
    return _fails(outlook, rule, "abc_then_ofl", _YEARS_AT_ABC)


def _fails(outlook: Outlook, rule: NorthPacific, scenario: str, ahead: int) -> bool:
    """Below half of the target, or below the target and still so ten years on."""
    policy = _policies(outlook, rule)[scenario]
    assert policy is not None
    path = (taken.outcome.ssb for _, taken in outlook.first.onwards(policy))
    ssb = next(islice(path, ahead - 1, None)) if ahead else outlook.bridged.outcome.ssb
    if ssb < rule.ssb_threshold:
        return True
    return ssb < rule.ssb_msy and next(islice(path, _YEARS_TO_RECOVER - 1, None)) < rule.ssb_msy


def _policies(outlook: Outlook, rule: NorthPacific) -> dict[str, Policy | None]:
    recent, last_at_abc = outlook.settings.recent_f, outlook.bridge.year + _YEARS_AT_ABC

    def at_abc(season: Season) -> Taken:
        return season.at(rule.f_abc(season))

    def at_ofl(season: Season) -> Taken:
        return season.at(rule.f_ofl(season))

    return {
        "max_abc": at_abc,
        "expected_catch": lambda season: outlook.take_expected(season) or at_abc(season),
        "half_max_abc": lambda season: season.at(rule.f_abc(season) / 2),
        "recent_f": None if recent is None else lambda season: season.at(recent),
        "no_fishing": lambda season: season.at(0.0),
        "ofl": at_ofl,
        "abc_then_ofl": lambda season: (at_abc if season.year <= last_at_abc else at_ofl)(season),
    }
