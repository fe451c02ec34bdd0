"""The Mid-Atlantic Council accepts a chance of overfishing, P*, that rises with the stock."""

import math

import numpy as np

from engine.forecast.council.rule import (
    BufferRule,
    Drawing,
    Limits,
    Spawners,
    Step,
    lognormal_buffer,
)

_RAMP = (0.1, 1.0, 1.5), (0.0, 0.45, 0.49)  # SSB / SSBmsy, and P* there


class MidAtlantic(BufferRule):
    title = "Mid-Atlantic"
    source = (
        "50 CFR 648.21, as amended to 2023. The lognormal OFL and the use of last year's SSB "
        "follow the Northeast Fisheries Science Center's practice."
    )
    unconfirmed = "overfished below half of SSBmsy; the committee's usual CVs of 60, 100 and 150%"
    controls = ("ofl_cv", "p_star")

    def p_star(self, ssb: float) -> float:
        return self.settings.p_star or float(np.interp(ssb / self.ssb_msy, *_RAMP))

    def limits(self, season: Spawners, ofl: float) -> Limits:
        steps, ssb = [], None
        if (p_star := self.settings.p_star) is None:
            ssb = season.last_ssb
            p_star = self.p_star(ssb)
            steps.append(Step("Last year's SSB / SSBmsy", ssb / self.ssb_msy, "ratio"))
        sigma = math.sqrt(math.log1p(self.settings.ofl_cv**2))
        abc = ofl * lognormal_buffer(sigma, p_star)
        steps += [Step("P*", p_star, "factor"), Step("Sigma of log OFL", sigma, "factor")]
        return Limits(
            ofl=ofl,
            abc=abc,
            acl=abc,
            ssb_read=ssb,
            p_star=p_star,
            sigma=sigma,
            clause=f"P* {p_star:.2f}, CV {self.settings.ofl_cv:.0%}",
            steps=tuple(steps),
        )

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "Accepted risk, P*",
            "P*",
            "ratio",
            {"P*": self.p_star},
            "The lower last year's stock, the less risk of overfishing is accepted. That risk and "
            "the OFL's uncertainty (CV) set how far the ABC lies below the OFL.",
        )


RULE = MidAtlantic
