"""The assessors' own rule: the controls of their forecast, which are no council's."""

from engine.council.rules.new_england import NewEngland


class Assessment(NewEngland):
    title = "Assessment's own"
