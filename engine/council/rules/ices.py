"""The ICES MSY approach: Fmsy, lowered below MSY Btrigger, and never at the cost of Blim."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from engine.base.errors import MissingInputError
from engine.base.messages import marked
from engine.council.rule import Drawing, Reckoning, Rule, Seen, Step, Terms
from engine.projection.control_rule import Ramp, TargetF
from engine.stock.stock import Stock


class Ices(Rule):
    title = "ICES"
    source = "The MSY approach, as ICES advice sheets applied it for 2020."
    unconfirmed = "the further cut that keeps next year's SSB at Blim"
    controls = ("msy_btrigger", "b_lim", "f_msy")
    references = ("spr_target", "f_ages")
    vocabulary = Terms(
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

    def own_threshold(self) -> float:
        return self._required("b_lim")

    @property
    def ssb_msy_name(self) -> str:
        return "MSY Btrigger"

    def _required(self, name: str) -> float:
        if absent := [n for n in ("msy_btrigger", "b_lim") if getattr(self.settings, n) is None]:
            raise MissingInputError(
                f"The ICES rule needs {marked(absent)}, as the advice sheet gives."
            )
        return float(getattr(self.settings, name))

    @property
    def abc(self) -> TargetF:
        return self.at_f_msy()._replace(ramp=Ramp(self.ssb_msy, 0.0), ssb_floor=self.ssb_threshold)

    def reckoning(self, seen: Seen) -> Reckoning:
        assert seen.stock is not None
        sloped = self.abc.on_ramp(seen.stock).item()
        is_below = sloped < self.ofl.on_ramp(seen.stock).item()
        clause = "below MSY Btrigger" if is_below else "MSY approach"
        steps = (
            Step("SSB / MSY Btrigger", seen.stock.at(sloped).ssb.item() / self.ssb_msy, "ratio"),
            Step("F before any cut for Blim", float(seen.stock.shown_f(sloped).max()), "f"),
        )
        clause = "cut to reach Blim" if seen.f_abc < sloped else clause
        return Reckoning(clause, steps, ssb_read=seen.stock.at(seen.f_abc).ssb.item())

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {self.f_msy_name: self.ofl.at_ssb, "Advice": self.abc.at_ssb},
            "Below MSY Btrigger the advised fishing mortality (F) falls with the stock. It is cut "
            "further if next year's stock would be below Blim.",
        )

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterator[str]:
        if self.ssb_threshold > self.ssb_msy:
            yield "[[b_lim]] is above [[msy_btrigger]], which ICES never has. Check both."
        if self.settings.ssb_msy:
            yield "The ICES rule goes by [[msy_btrigger]], so [[ssb_msy]] is not used."
