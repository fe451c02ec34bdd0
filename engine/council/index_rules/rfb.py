"""ICES's rfb rule: the rb rule with the mean length of the catch as a sign of fishing pressure."""

from collections.abc import Iterator

from engine.base import words
from engine.base.messages import Message, Severity
from engine.council.index_rules.rb import Rb
from engine.council.index_rules.rule import Factor
from engine.council.index_rules.series import if_stale, series_of

_PLAUSIBLE = 1 / 2, 2  # inches for centimetres would give 2.54, and millimetres 10


class Rfb(Rb):
    title = "ICES rfb"
    summary = "The previous advice, times the survey's trend and a sign from fish length."
    controls = ("previous_advice", "reference_length", *Rb.controls[1:])
    usual_multiplier = None

    def _leading(self) -> dict[str, Factor]:
        _, reference, _ = self.needs("previous_advice", "reference_length", "advice_multiplier")
        lengths = series_of(self.stock, "mean_length")
        latest = float(lengths.values[-1])
        lengths.refuse(lengths.years[-1:][lengths.values[-1:] <= 0], "enter a length above 0")
        said = (
            f"The mean length of the {lengths.last_year} catch, {words.brief(latest, 4)}, over "
            f"the reference length, {words.brief(reference, 4)}"
        )
        return super()._leading() | {"length": Factor("Mean length", latest / reference, said)}

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        yield from if_stale(self.stock, series_of(self.stock, "mean_length"), "Mean length")
        if not _PLAUSIBLE[0] < (ratio := self.factors["length"].value) < _PLAUSIBLE[1]:
            yield Message(
                f"The mean length is {words.brief(ratio)} times [[reference_length]]. Check that "
                "both are in one unit.",
                Severity.DECISIVE,
            )
