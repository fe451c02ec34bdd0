"""The Pacific Council's rule for flatfish, with 25-5 in place of 40-10."""

from engine.forecast.council.rules.pacific import Pacific


class PacificFlatfish(Pacific):
    title = "Pacific flatfish"
    unconfirmed = "overfished below 12.5% of unfished"

    target, closure, overfished = 0.25, 0.05, 0.125


RULE = PacificFlatfish
