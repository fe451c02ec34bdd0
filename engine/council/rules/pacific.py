"""The Pacific Council: a buffer that grows as the assessment ages, then the 40-10 or 25-5 rule."""

from collections.abc import Iterator, Sequence

from engine.base import words
from engine.base.errors import MissingInputError
from engine.base.messages import Message, Severity
from engine.council.rule import (
    Basis,
    Drawing,
    Reckoning,
    Rule,
    Seen,
    Step,
)
from engine.projection.control_rule import Buffer, Ramp, lognormal_buffer
from engine.stock.stock import Stock

_P_STAR, _MOST_SIGMA = 0.45, 2.0
_HIGH_M, _GROWTH_PER_M = 0.15, 0.52


class Pacific(Rule):
    title = "Pacific"
    source = (
        "Wetzel and Hamel (2023), Fisheries Research 262: 106659, as the council's PEPtools "
        "applies it."
    )
    unconfirmed = "overfished below 25% of unfished"
    controls = ("p_star", "ofl_sigma", "ofl_sigma_growth")
    references = ("assessment_year", "spr_target", "f_msy", "ssb_msy", "unfished_ssb")
    has_own_acl = buffers_the_ofl = True

    target, closure, overfished = 0.40, 0.10, 0.25  # shares of unfished SSB

    def own_threshold(self) -> float:
        return self.overfished * self.unfished_ssb

    @property
    def ssb_msy_name(self) -> str:
        return "SSBmsy" if self.settings.ssb_msy else f"B{words.percent(self.target)}"

    @property
    def p_star(self) -> float:
        return self.settings.p_star or _P_STAR

    @property
    def assessment_year(self) -> int:
        for year in (self.settings.assessment_year, self.settings.terminal_year):
            if year is not None:
                return year
        raise MissingInputError(
            "The Pacific buffer grows with the age of the assessment. Set [[assessment_year]]."
        )

    @property
    def bend(self) -> tuple[str, float]:
        return f"B{words.percent(self.target)}", self.target * self.unfished_ssb

    def unfished_recruits(self, basis: Basis) -> float:
        return self.settings.unfished_recruitment or basis.mean_recruitment

    def computed_ssb_msy(self) -> float:
        return self.target * self.unfished_ssb

    def sigma(self, year: int) -> float:
        growth = 1 + self.settings.ofl_sigma_growth * (year - self.assessment_year - 1)
        return min(max(self.settings.ofl_sigma * growth, 0.0), _MOST_SIGMA)

    def buffer(self, year: int) -> Buffer:
        share = round(float(lognormal_buffer(self.sigma(year), self.p_star)), 3)
        return Buffer(share, ramp=self.ramp)

    @property
    def ramp(self) -> Ramp:
        return Ramp(
            self.target * self.unfished_ssb, self.closure * self.unfished_ssb, of_catch=True
        )

    def reckoning(self, seen: Seen) -> Reckoning:
        sigma, buffer = self.sigma(seen.year), self.buffer(seen.year).share
        ssb, name = seen.ssb_after(seen.acl), f"{100 * self.target:g}-{100 * self.closure:g} rule"
        steps = Step("P*", self.p_star, "factor"), Step("Sigma of log OFL", sigma, "factor")
        acl_steps = (
            Step("SSB / unfished", ssb / self.unfished_ssb, "factor"),
            Step(f"Share of the ABC under the {name}", float(self.ramp.share(ssb)), "factor"),
        )
        clause = f"buffer {words.rate(buffer)}" + f", {name}" * (seen.acl < seen.abc)
        return Reckoning(clause, steps, acl_steps, ssb, self.p_star, sigma)

    def assumptions(self, stock: Stock) -> Iterator[str]:
        settings = self.settings
        if settings.recruitment_model != "curve" and settings.unfished_recruitment:
            ratio = (stock.mean_recruitment or 0) / settings.unfished_recruitment
            if not settings.unfished_ssb and ratio != 1:
                yield (
                    "Unfished SSB rests on [[unfished_recruitment]], but future recruits are "
                    f"[[mean_recruitment]], {words.brief(ratio)} times that "
                    "([[recruitment_model]])."
                )

    def drawing(self, year: int) -> Drawing:
        buffer, ramp = self.buffer(year).share, self.ramp
        return Drawing(
            "Share of the OFL",
            "ACL / OFL",
            "factor",
            {"ABC": lambda ssb: buffer, "ACL": lambda ssb: buffer * float(ramp.share(ssb))},
            f"The ABC is the OFL less a buffer. Below {words.percent(self.target)} of the "
            "unfished stock the "
            f"catch limit (ACL) is cut further, to nothing at {words.percent(self.closure)}.",
        )

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterator[str]:
        if self.settings.assessment_year is None:
            yield (
                "[[assessment_year]] is taken to be the terminal year, "
                f"{self.assessment_year}. Set it "
                "if the assessment was made later, for the buffer grows from that year."
            )
        # Where the assessors' own forecast does the same, it is no news.
        severity = Severity.NOTE if self.settings.official_case else Severity.WARNING
        if self.settings.assessment_year is not None and years[0] <= self.assessment_year:
            yield Message(
                f"The limits up to {self.assessment_year} are not after [[assessment_year]], so "
                "their sigma is below [[ofl_sigma]]. In practice earlier advice set those years.",
                severity,
            )
        if self.given_basis and "ofl_sigma_growth" not in stock.given:
            biology = stock.biology
            m = (biology.natural_mortality * biology.maturity).sum() / biology.maturity.sum()
            if m > _HIGH_M + 1e-12:
                yield Message(
                    f"Adult M is {words.brief(m)}. Above {_HIGH_M} the practice is an "
                    f"[[ofl_sigma_growth]] of {_GROWTH_PER_M} M, here "
                    f"{words.rate(_GROWTH_PER_M * m)}; it has not been imposed.",
                    severity,
                )


class PacificFlatfish(Pacific):
    title = "Pacific flatfish"
    unconfirmed = "overfished below 12.5% of unfished"

    target, closure, overfished = 0.25, 0.05, 0.125
