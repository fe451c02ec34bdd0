"""The Pacific Council: a buffer that grows as the assessment ages, then the 40-10 rule."""

from collections.abc import Iterator, Sequence

from engine.errors import MissingInputError
from engine.forecast.council.basis import Basis
from engine.forecast.council.rule import (
    BufferRule,
    Drawing,
    Limits,
    Spawners,
    Step,
    lognormal_buffer,
)
from engine.forecast.council.solve import largest
from engine.stock.stock import Stock

_P_STAR, _MOST_SIGMA = 0.45, 2.0
_HIGH_M, _GROWTH_PER_M = 0.15, 0.52


class Pacific(BufferRule):
    title = "Pacific"
    source = (
        "Wetzel and Hamel (2023), Fisheries Research 262: 106659, as the council's PEPtools "
        "applies it."
    )
    unconfirmed = "overfished below 25% of unfished"
    controls = ("p_star", "ofl_sigma", "ofl_sigma_growth")
    references = ("assessment_year", "spr_target", "f_msy", "ssb_msy", "unfished_ssb")
    has_own_acl = True

    target, closure, overfished = 0.40, 0.10, 0.25  # shares of unfished SSB

    @property
    def ssb_threshold(self) -> float:
        return self.overfished * self.unfished_ssb

    @property
    def ssb_msy_name(self) -> str:
        return "SSBmsy" if self.settings.ssb_msy else f"B{self.target:.0%}"

    @property
    def p_star(self) -> float:
        return self.settings.p_star or _P_STAR

    @property
    def assessment_year(self) -> int:
        for year in (self.settings.assessment_year, self.settings.terminal_year):
            if year is not None:
                return year
        raise MissingInputError(
            "The Pacific buffer grows with the age of the assessment. Set assessment_year."
        )

    @property
    def bend(self) -> tuple[str, float]:
        return f"B{self.target:.0%}", self.target * self.unfished_ssb

    def unfished_recruits(self, basis: Basis) -> float:
        return self.settings.unfished_recruitment or basis.mean_recruitment

    def computed_ssb_msy(self) -> float:
        return self.target * self.unfished_ssb

    def sigma(self, year: int) -> float:
        growth = 1 + self.settings.ofl_sigma_growth * (year - self.assessment_year - 1)
        return min(max(self.settings.ofl_sigma * growth, 0.0), _MOST_SIGMA)

    def buffer(self, year: int) -> float:
        return round(lognormal_buffer(self.sigma(year), self.p_star), 3)

    def share_of_abc(self, ssb: float) -> float:
        depletion = ssb / self.unfished_ssb
        if depletion <= self.closure:
            return 0.0
        slope = self.target / (self.target - self.closure)
        return min(slope * (depletion - self.closure) / depletion, 1.0)

    def limits(self, season: Spawners, ofl: float) -> Limits:
        sigma, buffer = self.sigma(season.year), self.buffer(season.year)
        abc = ofl * buffer
        acl = largest(lambda catch: abc * self.share_of_abc(season.ssb_after(catch)) - catch, abc)
        ssb, name = season.ssb_after(acl), f"{100 * self.target:g}-{100 * self.closure:g} rule"
        acl_steps = (
            Step("SSB / unfished", ssb / self.unfished_ssb, "factor"),
            Step(f"Share of the ABC under the {name}", self.share_of_abc(ssb), "factor"),
        )
        return Limits(
            ofl=ofl,
            abc=abc,
            acl=acl,
            ssb_read=ssb,
            p_star=self.p_star,
            sigma=sigma,
            clause=f"buffer {buffer:.3f}" + f", {name}" * (acl < abc),
            steps=(Step("P*", self.p_star, "factor"), Step("Sigma of log OFL", sigma, "factor")),
            acl_steps=acl_steps,
        )

    def drawing(self, year: int) -> Drawing:
        buffer = self.buffer(year)
        return Drawing(
            "Share of the OFL",
            "ACL / OFL",
            "factor",
            {"ABC": lambda ssb: buffer, "ACL": lambda ssb: buffer * self.share_of_abc(ssb)},
            f"The ABC is the OFL less a buffer. Below {self.target:.0%} of the unfished stock the "
            f"catch limit (ACL) is cut further, to nothing at {self.closure:.0%}.",
        )

    def cautions(self, stock: Stock, years: Sequence[int], ssb: Sequence[float]) -> Iterator[str]:
        if self.settings.assessment_year is None:
            yield (
                f"assessment_year is taken to be the terminal year, {self.assessment_year}. Set it "
                "if the assessment was made later, for the buffer grows from that year."
            )
        elif years[0] <= self.assessment_year:
            yield (
                f"The limits up to {self.assessment_year} are not after assessment_year, so their "
                "sigma is below ofl_sigma. In practice earlier advice set those years."
            )
        if self.given_basis and "ofl_sigma_growth" not in stock.given:
            biology = stock.biology
            m = (biology.natural_mortality * biology.maturity).sum() / biology.maturity.sum()
            if m > _HIGH_M + 1e-12:
                yield (
                    f"Adult M is {m:.3g}. Above {_HIGH_M} the practice is an ofl_sigma_growth of "
                    f"{_GROWTH_PER_M} M, here {_GROWTH_PER_M * m:.3f}; it has not been imposed."
                )


RULE = Pacific
