"""Named sets of changed settings, compared on the same random draws."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError, quoted
from engine.base.kinds import Kind, Text
from engine.base.words import amount
from engine.council.forecast import AdviceYear, Forecast
from engine.council.summaries import LEVELS
from engine.stock.settings import read_setting, setting_text
from engine.stock.stock import Stock

MOST_ALTERNATIVES = 30
_FORGIVEN = 1e-6


class Proposal(NamedTuple):
    name: str
    changes: Mapping[str, Any]  # checked settings; None clears one

    @property
    def changes_text(self) -> str:
        return ";".join(f"{name}={setting_text(name, new)}" for name, new in self.changes.items())

    @property
    def text(self) -> str:
        return f"{self.name}:{self.changes_text}"


class ProposalKind(Kind):
    """NAME:setting=value;setting=value, or from Python a name and a dict of settings."""

    @property
    def allowed(self) -> str:
        return "a name and its settings, such as Lower:fixed_catch=4000;ofl_cv=1.5"

    def _convert(self, value: Any) -> Proposal:
        if isinstance(value, str):
            name, _, listed = value.rpartition(":") if ":" in value else (value, "", "")
            if "=" in value and ":" not in value:
                raise ValueError(value)
            changes = dict(part.split("=", 1) for part in listed.split(";") if part.strip())
        else:
            name, changes = value
        if not (name := Text().read(name, "An alternative's name")):
            raise ValueError(value)
        return Proposal(name, dict(changes))

    def read(self, value: object, name: str) -> Proposal:
        title, changes = super().read(value, name)
        try:
            keys = (str(key).strip().replace("-", "_") for key in changes)
            read = {k: read_setting(k, v) for k, v in zip(keys, changes.values(), strict=True)}
        except InputError as error:
            raise _of_alternative(title, error) from None
        return Proposal(title, read)


@dataclass(frozen=True, eq=False)
class Risk:
    """An alternative's plan given to the simulations. Arrays start at the first advice year."""

    below_threshold: Floats
    at_target: Floats
    ssb_fan: Floats  # [LEVELS, year], from the bridge year
    capped: float  # the share of simulations in which some catch could not be taken


@dataclass(frozen=True, eq=False)
class Alternative:
    proposal: Proposal
    forecast: Forecast
    years: tuple[AdviceYear, ...]
    risk: Risk | None  # None if nothing is random

    @property
    def name(self) -> str:
        return self.proposal.name

    @property
    def total_catch(self) -> float:
        return sum(row.catch for row in self.years)

    @property
    def years_over_ofl(self) -> int:
        return sum(map(is_over_ofl, self.years))

    @property
    def years_over_abc(self) -> int:
        return sum(map(is_over_abc, self.years))

    @property
    def year_at_target(self) -> int | None:
        return next((row.year for row in self.years if row.ssb_ratio >= 1 - _FORGIVEN), None)

    def keys(self) -> dict[str, object]:
        """As JSON has them."""
        return {
            "name": self.name,
            "years": [row.keys() for row in self.years],
            "total_catch": self.total_catch,
            "years_over_ofl": self.years_over_ofl,
            "years_over_abc": self.years_over_abc,
            "year_at_target": self.year_at_target,
            "probability_below_threshold": self.risk and self.risk.below_threshold,
            "probability_rebuilt": self.risk and self.risk.at_target,
        }


def is_over_ofl(row: AdviceYear) -> bool:
    return row.catch > row.ofl * (1 + _FORGIVEN)


def is_over_abc(row: AdviceYear) -> bool:
    return row.catch > row.abc * (1 + _FORGIVEN)


def stock_under(stock: Stock, proposal: Proposal) -> Stock:
    """The seed stays, so that alternatives differ by policy and never by luck."""
    changes = {name: new for name, new in proposal.changes.items() if name != "seed"}
    if changes.get("expected_catch", ()) is None:  # as an empty option, it clears the files' too
        changes["expected_catch"] = ""
    return stock.with_settings(**changes)


def evaluated(stock: Stock, proposal: Proposal) -> Alternative:
    try:
        forecast = Forecast(stock_under(stock, proposal))
        return Alternative(proposal, forecast, forecast.years, _risk(forecast))
    except InputError as error:
        raise _of_alternative(proposal.name, error) from None


def usual_proposals(forecast: Forecast) -> Iterator[Proposal]:
    """Alternatives that a committee often asks to see."""
    settings, limit = (
        forecast.settings,
        "ACL" if forecast.rule.has_own_acl else forecast.rule.terms.abc,
    )
    fixed = [name for name in ("fixed_catch", "fixed_f") if getattr(settings, name) is not None]
    whole = Proposal(f"Maximum {limit}" if limit.isupper() else limit, dict.fromkeys(fixed))
    yield whole
    if forecast.rule.averages_abc:
        rows = Forecast(stock_under(forecast.stock, whole)).years if fixed else forecast.years
        if open_abcs := [row.abc for row in rows if row.year not in forecast.stated.years]:
            yield Proposal("Average ABC", {"fixed_catch": float(f"{np.mean(open_abcs):.6g}")})
    catch = float(f"{forecast.bridged.catch:.6g}")
    yield Proposal(f"Constant {amount(catch, forecast.stock.unit)}", {"fixed_catch": catch})
    if settings.recent_f is not None:
        yield Proposal("Recent F", {"fixed_f": settings.recent_f})
    yield Proposal("No fishing", {"fixed_f": 0.0})


def _risk(forecast: Forecast) -> Risk | None:
    if forecast.simulator is None:
        return None
    plan = [forecast.bridge_fishing, *forecast.plan(len(forecast.years))]
    paths, rule = forecast.simulator.paths(plan), forecast.rule
    return Risk(
        below_threshold=(paths.ssb[1:] < rule.ssb_threshold).mean(axis=1),
        at_target=(paths.ssb[1:] >= rule.ssb_msy).mean(axis=1),
        ssb_fan=np.quantile(paths.ssb, LEVELS, axis=1),
        capped=float(paths.capped.any(axis=0).mean()),
    )


def _of_alternative(name: str, error: InputError) -> InputError:
    return InputError(f"Alternative {quoted(name)}: {error.sentence}")
