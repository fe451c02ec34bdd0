"""The Mid-Atlantic Council accepts a chance of overfishing, P*, that rises with the stock."""

from engine.base import words
from engine.base.arrays import log_sd
from engine.council.rule import (
    Drawing,
    Reckoning,
    Rule,
    Seen,
    Step,
)
from engine.projection.control_rule import Buffer, Risk

_RAMP = (0.1, 1.0, 1.5), (0.0, 0.45, 0.49)  # SSB / SSBmsy, and P* there


class MidAtlantic(Rule):
    title = "Mid-Atlantic"
    source = (
        "50 CFR 648.21, as amended to 2023. The lognormal OFL and the use of last year's SSB "
        "follow the Northeast Fisheries Science Center's practice."
    )
    unconfirmed = "overfished below half of SSBmsy; the committee's usual CVs of 60, 100 and 150%"
    controls = ("ofl_cv", "p_star")
    buffers_the_ofl = averages_abc = True

    @property
    def risk(self) -> Risk:
        sigma = float(log_sd(self.settings.ofl_cv))
        if self.settings.p_star:
            return Risk(sigma, (self.settings.p_star,))
        return Risk(sigma, _RAMP[1], tuple(ratio * self.ssb_msy for ratio in _RAMP[0]))

    def buffer(self, year: int) -> Buffer:
        return Buffer(risk=self.risk)

    def reckoning(self, seen: Seen) -> Reckoning:
        sigma, p_star = self.risk.sigma, self.risk.chance(seen.last_ssb).item()
        ssb = None if self.settings.p_star else seen.last_ssb()
        steps = (
            [] if ssb is None else [Step("Last year's SSB / SSBmsy", ssb / self.ssb_msy, "ratio")]
        )
        steps += [Step("P*", p_star, "factor"), Step("Sigma of log OFL", sigma, "factor")]
        clause = f"P* {words.ratio(p_star)}, CV {words.percent(self.settings.ofl_cv)}"
        return Reckoning(clause, tuple(steps), (), ssb, p_star, sigma)

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "Accepted risk, P*",
            "P*",
            "ratio",
            {"P*": lambda ssb: self.risk.chance(lambda: ssb).item()},
            "The lower last year's stock, the less risk of overfishing is accepted. That risk and "
            "the OFL's uncertainty (CV) set how far the ABC lies below the OFL.",
        )
