"""The New England Council's groundfish rule: a fixed share of Fmsy."""

from engine.base import words
from engine.council.rule import Drawing, Reckoning, Rule, Seen, Step
from engine.projection.control_rule import TargetF


class NewEngland(Rule):
    title = "New England"
    source = (
        "Groundfish Amendment 16 (2010), as the council described it for Framework 68. "
        "The council was reviewing this rule."
    )
    unconfirmed = "overfished below half of SSBmsy"
    controls = ("f_fraction",)

    @property
    def abc(self) -> TargetF:
        return self.at_f_msy(self.settings.f_fraction)

    def reckoning(self, seen: Seen) -> Reckoning:
        share, name = self.settings.f_fraction, self.f_msy_name
        return Reckoning(
            f"{words.brief(100 * share, 4)}% of {name}", (Step(f"Share of {name}", share, "ratio"),)
        )

    def drawing(self, year: int) -> Drawing:
        return Drawing(
            "F (per year)",
            "F",
            "f",
            {"OFL": self.ofl.at_ssb, "ABC": self.abc.at_ssb},
            "The ABC is the catch at a fixed share of the OFL's fishing mortality (F), whatever "
            "the size of the stock, unless a rebuilding plan needs less.",
        )
