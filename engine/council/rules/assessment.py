"""The assessors' own rule: the controls of their forecast, which are no council's.

OFL = the catch at `forecast_f`
ABC = ACL = `catch_buffer` x the catch at `f_buffer` x the ramp's share x `forecast_f`
"""

from collections.abc import Iterator

from engine.base import words
from engine.base.errors import InputError, MissingInputError
from engine.base.messages import marked
from engine.council.rule import Basis, Drawing, Reckoning, Rule, Seen, Step, Terms
from engine.dynamics.year import CURVES, equilibrium_recruits
from engine.projection.control_rule import Buffer, Ramp, TargetF
from engine.stock.stock import Stock


class Assessment(Rule):
    title = "Assessment's own"
    source = "The controls of the assessment's own forecast. It is no council's rule."
    unconfirmed = "overfished below half of SSBmsy, unless the files give the threshold"
    controls = ()
    references = (*Rule.references, "forecast_f", "ramp", "ramp_top", "ramp_bottom")

    @property
    def terms(self) -> Terms:
        """Catches at an F that is not the target's are no limits."""
        if self.settings.forecast_f is None:
            return self.vocabulary
        return Terms(ofl="Catch at the file's F", abc="File's forecast")

    def unfished_recruits(self, basis: Basis) -> float:
        return self._recruits(basis, 0.0)

    def computed_ssb_msy(self) -> float:
        basis, f = self.basis("ssb_msy"), self.full_f_msy
        if not (ssb := basis.ssb_per_recruit(f) * self._recruits(basis, f)) > 0:
            raise InputError(
                f"On its stock-recruit curve the stock dies out at {self.f_msy_name}, so there is "
                "no target for SSB. Set [[ssb_msy]], or raise [[spr_target]] or [[steepness]]."
            )
        return ssb

    def _recruits(self, basis: Basis, f: float) -> float:
        settings = self.settings
        r0, steepness = settings.unfished_recruitment, settings.steepness
        if settings.recruitment_model != "curve" or r0 is None or steepness is None:
            return basis.mean_recruitment
        spr = basis.ssb_per_recruit(f) / basis.unfished_per_recruit
        return r0 * equilibrium_recruits(CURVES[settings.stock_recruit], steepness, spr)[0]

    @property
    def ramp(self) -> Ramp | None:
        settings = self.settings
        top, bottom = settings.ramp_top, settings.ramp_bottom
        if settings.ramp is None:
            return None
        if top is None or bottom is None:
            absent = ["ramp_top"] * (top is None) + ["ramp_bottom"] * (bottom is None)
            raise MissingInputError(f"A [[ramp]] needs {marked(absent)}, in units of SSB.")
        if bottom >= top:
            raise InputError("[[ramp_bottom]] must be below [[ramp_top]]. Change one.")
        return Ramp(top, bottom, of_catch=settings.ramp == "catch")

    @property
    def ofl(self) -> TargetF:
        f = self.settings.forecast_f
        return self.at_f_msy() if f is None else self.at_full(f)

    @property
    def abc(self) -> TargetF:
        return self.ofl._replace(ramp=self.ramp)

    def abc_in(self, year: int) -> TargetF:
        return self.abc._replace(f=self._held("f_buffer", year) * self.ofl.f)

    def buffer(self, year: int) -> Buffer:
        return Buffer(self._held("catch_buffer", year))

    def _held(self, column: str, year: int) -> float:
        """That year's, else the latest earlier one's."""
        by_year, first = self.buffers.get(column, {}), self.settings.terminal_year or 0
        return by_year.get(max((y for y in by_year if first < y <= year), default=-1), 1.0)

    def reckoning(self, seen: Seen) -> Reckoning:
        assert seen.stock is not None
        ssb, ramp, steps = seen.stock.at(seen.f_abc).ssb.item(), self.ramp, []
        if self.buffers.get("f_buffer"):
            steps.append(Step("Buffer on F", self._held("f_buffer", seen.year), "factor"))
        if ramp:
            steps.append(Step("Ramp's share", float(ramp.share(ssb)), "factor"))
        if self.buffers.get("catch_buffer"):
            steps.append(Step("Buffer on catch", self._held("catch_buffer", seen.year), "factor"))
        cuts = (
            f"{s.label[0].lower()}{s.label[1:]} {words.rate(s.value)}"
            for s in steps
            if s.value != 1
        )
        return Reckoning(
            ", ".join(cuts) or "no buffer", tuple(steps), ssb_read=ssb if ramp else None
        )

    def assumptions(self, stock: Stock) -> Iterator[str]:
        yield "This is the assessment's own forecast. A council may set its limits by another rule."

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {self.terms.ofl: self.ofl.at_ssb, self.terms.abc: self.abc_in(year).at_ssb},
            "The fishing mortality (F) of the assessment's own forecast, by the size of the stock. "
            "Any buffer on the catch comes after it.",
        )
