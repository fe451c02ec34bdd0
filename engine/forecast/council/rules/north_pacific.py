"""The North Pacific Council's Tier 3: F35% and F40%, both lowered when the stock is below B40%."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from engine.forecast.council.rule import Drawing, Limits, Rule, Step, prescribed_f
from engine.forecast.council.season import Season
from engine.stock.stock import Stock

_CLOSURE = 0.05  # of B40%
_SEA_LION_FLOOR = 0.2  # of unfished SSB


class NorthPacific(Rule):
    title = "North Pacific"
    source = (
        "Tier 3 of groundfish Amendment 56 (1999), as the Alaska Fisheries Science Center's spmR "
        "applies it."
    )
    unconfirmed = "which stocks close below 20% of unfished as prey of sea lions"
    controls = ("recent_f",)
    references = ("f_msy", "ssb_msy", "unfished_ssb")

    @property
    def spr_of_f_msy(self) -> float:
        return 0.35

    @property
    def ssb_msy_name(self) -> str:
        return "SSBmsy" if self.settings.ssb_msy else "B35%"

    @cached_property
    def f_40(self) -> float:
        return self.basis("f_msy").f_at_spr(0.4)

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

    def share(self, ssb: float) -> float:
        return min(max((ssb / self.ssb_40 - _CLOSURE) / (1 - _CLOSURE), 0.0), 1.0)

    def f_ofl_at(self, ssb: float) -> float:
        return self.share(ssb) * self.f_msy

    def f_abc_at(self, ssb: float) -> float:
        return self.share(ssb) * self.f_40

    def f_ofl(self, season: Season) -> float:
        return prescribed_f(season, self.f_ofl_at)

    def f_abc(self, season: Season) -> float:
        return prescribed_f(season, self.f_abc_at)

    def limits(self, season: Season, ofl: float) -> Limits:
        f = self.f_abc(season)
        abc, ssb = season.catch_at(f), season.ssb_at(f)
        return Limits(
            ofl=ofl,
            abc=abc,
            acl=abc,
            ssb_read=ssb,
            f_abc=f,
            clause="Tier 3a" if self.share(ssb) == 1 else "Tier 3b",
            steps=(
                Step("SSB at the ABC / B40%", ssb / self.ssb_40, "ratio"),
                Step("Share of F40%", self.share(ssb), "factor"),
            ),
        )

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {"OFL": self.f_ofl_at, "ABC": self.f_abc_at},
            "Above B40% (Tier 3a) the OFL is the catch at F35% and the ABC the catch at F40%. "
            "Below it (Tier 3b) both rates fall with the stock.",
        )

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterator[str]:
        if min(ssb) < _SEA_LION_FLOOR * self.unfished_ssb:
            yield (
                "SSB is below 20% of unfished, where directed fishing stops for the prey of sea "
                "lions (pollock, Atka mackerel, Pacific cod). That closure is not applied here."
            )


RULE = NorthPacific
