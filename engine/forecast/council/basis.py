"""The equilibria that a rule's reference points are built from."""

import math
from dataclasses import dataclass
from functools import cached_property

from engine.arrays import Floats
from engine.equilibrium.per_recruit import F_LIMIT, f_leaving, lifetime_sums
from engine.errors import InputError, MissingInputError
from engine.stock.model import Model
from engine.stock.stock import Stock


@dataclass(frozen=True, eq=False)
class Basis:
    """The whole stock under one F, whatever the setting `spatial` is."""

    model: Model
    recruitment_shares: Floats
    mean_recruitment: float

    @cached_property
    def unfished_per_recruit(self) -> float:
        unfished = self.ssb_per_recruit(0.0)
        if not unfished > 0:
            raise InputError(
                "No fish ever spawns, so there is no target for SSB. Check that maturity, weight "
                "and female_fraction are above 0."
            )
        return unfished

    def ssb_per_recruit(self, f: float) -> float:
        return lifetime_sums(self.model, f, self.recruitment_shares)[0]

    def f_at_spr(self, share: float) -> float:
        f = f_leaving(self.model, self.recruitment_shares, share * self.unfished_per_recruit, 0.0)
        if math.isnan(f):
            raise InputError(
                f"The rule needs an spr_target of {share:g}, and no F up to {F_LIMIT:g} brings "
                "spawning per recruit that low. Check selectivity, or set an official f_msy."
            )
        return f


def basis_of(stock: Stock) -> Basis:
    biology = stock.biology
    if not stock.mean_recruitment:
        raise MissingInputError(
            f"{stock.name} has no mean_recruitment above 0, which targets in {stock.unit} need. "
            "Set it, or give history a column recruits."
        )
    return Basis(biology.model, biology.recruitment_shares, stock.mean_recruitment)
