"""The North Pacific Council's Tier 3: F35% and F40%, both lowered when the stock is below B40%."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from engine.council.rule import (
    Drawing,
    Policy,
    Reckoning,
    Rule,
    Seen,
    StandardScenarios,
    Step,
)
from engine.projection.control_rule import Ramp, TargetF
from engine.projection.fishing import Fishing, Prescribed, Rate
from engine.stock.stock import Stock

_CLOSURE = 0.05  # of B40%
_SEA_LION_FLOOR = 0.2  # of unfished SSB
_YEARS_AT_ABC, _YEARS_TO_RECOVER = 2, 10


class NorthPacific(Rule):
    title = "North Pacific"
    source = (
        "Tier 3 of groundfish Amendment 56 (1999), as the Alaska Fisheries Science Center's spmR "
        "applies it."
    )
    unconfirmed = "which stocks close below 20% of unfished as prey of sea lions"
    controls = ("recent_f",)
    references = ("f_msy", "ssb_msy", "unfished_ssb")
    standard_scenarios = StandardScenarios(
        {
            "max_abc": "Maximum ABC",
            "expected_catch": "As expected",
            "half_max_abc": "Half the ABC's F",
            "recent_f": "Recent F",
            "no_fishing": "No fishing",
            "ofl": "OFL",
            "abc_then_ofl": "ABC, then OFL",
        },
        _YEARS_AT_ABC + _YEARS_TO_RECOVER,
        "The seven standard scenarios",
        "Scenario 6 tests whether it is overfished, and scenario 7 whether it is approaching that.",
        "Only scenario 2 uses the expected catches, and no rebuilding plan caps any of them.",
    )
    status_note = (
        " Under Tier 3 a stock above the line is still overfished if it is below its target and "
        "fishing at the OFL leaves it there ten years on."
    )

    @property
    def spr_of_f_msy(self) -> float:
        return 0.35

    @property
    def ssb_msy_name(self) -> str:
        return "SSBmsy" if self.settings.ssb_msy else "B35%"

    @cached_property
    def at_f_40(self) -> TargetF:
        return self.at_full(self.basis("f_msy").f_at_spr(0.4))

    @property
    def f_40(self) -> float:
        return self.at_f_40.at_ssb(0.0)

    @property
    def ssb_40(self) -> float:
        return 0.4 * self.unfished_ssb

    @property
    def bend(self) -> tuple[str, float]:
        return "B40%", self.ssb_40

    def computed_ssb_msy(self) -> float:
        return 0.35 * self.unfished_ssb

    def reference_points(self) -> dict[str, float]:
        return super().reference_points() | {"f_40": self.f_40, "ssb_40": self.ssb_40}

    def landmarks(self) -> tuple[Step, ...]:
        f_limit = Step(self.f_msy_name, self.f_msy, "f")
        return f_limit, Step("F40%", self.f_40, "f"), Step("B40%", self.ssb_40, "ssb")

    @property
    def ramp(self) -> Ramp:
        return Ramp(self.ssb_40, _CLOSURE * self.ssb_40)

    @property
    def ofl(self) -> TargetF:
        return self.at_f_msy()._replace(ramp=self.ramp)

    @property
    def abc(self) -> TargetF:
        return self.at_f_40._replace(ramp=self.ramp)

    def reckoning(self, seen: Seen) -> Reckoning:
        assert seen.stock is not None
        ssb = seen.stock.at(seen.f_abc).ssb.item()
        share = float(self.ramp.share(ssb))
        steps = (
            Step("SSB at the ABC / B40%", ssb / self.ssb_40, "ratio"),
            Step("Share of F40%", share, "factor"),
        )
        return Reckoning("Tier 3a" if share == 1 else "Tier 3b", steps, ssb_read=ssb)

    def scenario(self, key: str, expected: Mapping[int, Fishing]) -> Policy | None:
        at_abc, at_ofl, recent = Prescribed(self.abc), Prescribed(self.ofl), self.settings.recent_f
        last_at_abc = (self.settings.terminal_year or 0) + _YEARS_AT_ABC
        policies: dict[str, Policy | None] = {
            "max_abc": lambda year: at_abc,
            "expected_catch": lambda year: expected.get(year, at_abc),
            "half_max_abc": lambda year: Prescribed(self.abc, 0.5),
            "recent_f": None if recent is None else lambda year: Rate(recent, is_typed=True),
            "no_fishing": lambda year: Rate(0.0),
            "ofl": lambda year: at_ofl,
            "abc_then_ofl": lambda year: at_abc if year <= last_at_abc else at_ofl,
        }
        return policies[key]

    def scenario_cautions(self) -> Iterator[str]:
        if self.settings.recent_f is None:
            yield "Without [[recent_f]], the fourth standard scenario does not exist."

    def status(self, ssb: float, path: Callable[[Policy], Iterator[float]]) -> dict[str, bool]:
        def fails(scenario: str, ahead: int) -> bool:
            """Below half of the target, or below the target and still so ten years on."""
            policy = self.scenario(scenario, {})
            assert policy is not None
            later = path(policy)
            then = next(islice(later, ahead - 1, None)) if ahead else ssb
            if not self.ssb_threshold <= then < self.ssb_msy:
                return then < self.ssb_threshold
            return next(islice(later, _YEARS_TO_RECOVER - 1, None)) < self.ssb_msy

        return {
            "overfished": fails("ofl", 0),
            "approaching_overfished": fails("abc_then_ofl", _YEARS_AT_ABC),
        }

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {"OFL": self.ofl.at_ssb, "ABC": self.abc.at_ssb},
            "Above B40% (Tier 3a) the OFL is the catch at F35% and the ABC the catch at F40%. "
            "Below it (Tier 3b) both rates fall with the stock.",
        )

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterator[str]:
        if min(ssb) < _SEA_LION_FLOOR * self.unfished_ssb:
            yield (
                "SSB is below 20% of unfished, where directed fishing stops for the prey of sea "
                "lions (pollock, Atka mackerel, Pacific cod). That closure is not applied here."
            )
