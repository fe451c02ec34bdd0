"""A cross-check's result knows how much may be said of it."""

from collections.abc import Sequence

from engine.stock.result import Result


class CrossCheck(Result):
    @property
    def unusable(self) -> str:
        """If none of its figures may be quoted, the sentence that says so."""
        return ""

    @property
    def caveat(self) -> str:
        """What most weakens its estimates, as a clause that can follow "but"."""
        return ""

    @property
    def departures(self) -> Sequence[str]:
        """In brief, what was typed in place of a default and moves the estimates."""
        return ()

    def title(self, claim: str, *, is_estimate: bool = True) -> str:
        """As much of `claim` as the result supports. A caveat bears only on an estimate."""
        caveat = self.caveat if is_estimate else ""
        return self.unusable or (f"{claim}, but {caveat}" if caveat else claim)
