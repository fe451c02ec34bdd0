"""The ICES MSY approach: Fmsy, lowered below MSY Btrigger, and never at the cost of Blim."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from engine.errors import MissingInputError
from engine.forecast.council.rule import Drawing, Limits, Rule, Step, Terms, prescribed_f
from engine.forecast.council.season import Season
from engine.forecast.council.solve import largest
from engine.stock.stock import Stock


class Ices(Rule):
    title = "ICES"
    source = "The MSY approach, as ICES advice sheets applied it for 2020."
    unconfirmed = "the further cut that keeps next year's SSB at Blim"
    controls = ("msy_btrigger", "b_lim", "f_msy")
    references = ("spr_target",)
    terms = Terms(
        ofl="Catch at Fmsy",
        abc="Advised catch",
        threshold="Blim",
        below_threshold="below Blim",
        overfished=("SSB not below Blim", "SSB below Blim"),
        overfishing=("F not above Fmsy", "F above Fmsy"),
        rebuilt="at MSY Btrigger",
        short_figures=True,
    )

    @cached_property
    def ssb_msy(self) -> float:
        return self._required("msy_btrigger")

    @property
    def ssb_threshold(self) -> float:
        return self._required("b_lim")

    @property
    def ssb_msy_name(self) -> str:
        return "MSY Btrigger"

    def _required(self, name: str) -> float:
        if absent := [n for n in ("msy_btrigger", "b_lim") if getattr(self.settings, n) is None]:
            raise MissingInputError(
                f"The ICES rule needs {' and '.join(absent)}, as the advice sheet gives."
            )
        return float(getattr(self.settings, name))

    def f_at(self, ssb: float) -> float:
        return self.f_msy * min(ssb / self.ssb_msy, 1.0)

    def limits(self, season: Season, ofl: float) -> Limits:
        sloped = prescribed_f(season, self.f_at)
        f = largest(lambda f: season.after(season.at(f)).ssb_at(f) - self.ssb_threshold, sloped)
        advised, ssb = season.catch_at(f), season.ssb_at(f)
        clause = "below MSY Btrigger" if sloped < self.f_msy else "MSY approach"
        return Limits(
            ofl=ofl,
            abc=advised,
            acl=advised,
            ssb_read=ssb,
            f_abc=f,
            clause="cut to reach Blim" if f < sloped else clause,
            steps=(
                Step("SSB / MSY Btrigger", season.ssb_at(sloped) / self.ssb_msy, "ratio"),
                Step("F before any cut for Blim", sloped, "f"),
            ),
        )

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {self.f_msy_name: lambda ssb: self.f_msy, "Advice": self.f_at},
            "Below MSY Btrigger the advised fishing mortality (F) falls with the stock. It is cut "
            "further if next year's stock would be below Blim.",
        )

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterator[str]:
        if self.ssb_threshold > self.ssb_msy:
            yield "b_lim is above msy_btrigger, which ICES never has. Check both."
        if self.settings.ssb_msy:
            yield "The ICES rule goes by msy_btrigger, so ssb_msy is not used."


RULE = Ices
