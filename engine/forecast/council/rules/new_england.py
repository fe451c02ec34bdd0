"""The New England Council's groundfish rule: a fixed share of Fmsy."""

from engine.forecast.council.rule import Drawing, Limits, Rule, Step
from engine.forecast.council.season import Season


class NewEngland(Rule):
    title = "New England"
    source = (
        "Groundfish Amendment 16 (2010), as the council described it for Framework 68. "
        "The council was reviewing this rule."
    )
    unconfirmed = "overfished below half of SSBmsy"
    controls = ("f_fraction",)

    @property
    def f_abc(self) -> float:
        return self.settings.f_fraction * self.f_msy

    def limits(self, season: Season, ofl: float) -> Limits:
        abc, share = season.catch_at(self.f_abc), self.settings.f_fraction
        return Limits(
            ofl=ofl,
            abc=abc,
            acl=abc,
            f_abc=self.f_abc,
            clause=f"{100 * share:.4g}% of {self.f_msy_name}",
            steps=(Step(f"Share of {self.f_msy_name}", share, "ratio"),),
        )

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {"OFL": lambda ssb: self.f_msy, "ABC": lambda ssb: self.f_abc},
            "The ABC is the catch at a fixed share of the OFL's fishing mortality (F), whatever "
            "the size of the stock, unless a rebuilding plan needs less.",
        )


RULE = NewEngland
