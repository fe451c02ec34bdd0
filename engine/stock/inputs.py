"""Every biological input, declared once.

The columns of the tables, the aligning of two stocks, both waterfalls, Sobol's factors and the
kernels' vector of inputs all follow from this, in this order.
"""

import math
from dataclasses import dataclass

CELL = ("region", "sex", "age")
FLEET_CELL = ("fleet", *CELL)


@dataclass(frozen=True)
class Input:
    label: str
    axes: tuple[str, ...]
    group: str  # its bar in the waterfall of a catch limit; none if it is not of the biology
    unit: str = ""
    tables: tuple[str, ...] = ()  # those that may have it as a column
    is_needed: bool = False  # a column without which there is no model by age
    most: float = math.inf
    is_of_fishing: bool = False  # it has no bearing on the unfished stock
    is_uncertain: bool = True  # `sensitivity` varies it
    colored_as: str = ""  # if not as its group
    attribute: str = ""  # of `Biology`, if that is not its own name


_BY_FLEET = ("at_age", "selectivity")

# fmt: off
INPUTS = {
    "weight": Input("Weight", CELL, "weight", "kg", ("at_age",), is_needed=True),
    "catch_weight": Input(
        "Catch weight", FLEET_CELL, "weight", "kg", _BY_FLEET, is_of_fishing=True),
    "selectivity": Input(
        "Selectivity", FLEET_CELL, "selectivity", "share of full F", _BY_FLEET, is_needed=True,
        is_of_fishing=True),
    "maturity": Input(
        "Maturity", CELL, "maturity", "share mature", ("at_age",), is_needed=True, most=1),
    "natural_mortality": Input(
        "Natural mortality", CELL, "natural_mortality", "per year", ("at_age",), is_needed=True),
    "f": Input("Fishing mortality", ("region",), "", "per year", colored_as="f"),
    "mean_recruitment": Input("Recruitment", (), "", "thousands", colored_as="mean_recruitment"),
    "fleet_shares": Input(
        "Fleet shares", ("fleet", "region"), "selectivity", is_of_fishing=True, colored_as="f"),
    "recruitment_shares": Input("Regions' recruits", ("region",), "mean_recruitment"),
    "movement": Input(
        "Movement", ("sex", "age", "region", "region"), "numbers", colored_as="other"),
    "female_fraction": Input(
        "Female fraction", (), "mean_recruitment", colored_as="maturity", attribute="sex_shares"),
    "sexes_counted": Input("Sexes counted", (), "", is_uncertain=False),
    "f_before_spawning": Input(
        "F before spawning", (), "maturity", is_of_fishing=True, colored_as="f"),
    "m_before_spawning": Input("M before spawning", (), "maturity", colored_as="natural_mortality"),
    "spr_target": Input("SPR target", (), "", is_uncertain=False),
    # 1 for each age that counts, then for fish beyond the last
    "age_range": Input(
        "Age range", ("age_or_beyond",), "natural_mortality", is_uncertain=False,
        colored_as="other", attribute="plus_group"),
}
# fmt: on

AXES = {name: each.axes for name, each in INPUTS.items()}
COLUMNS = tuple(name for name, each in INPUTS.items() if each.tables)
NEEDED = tuple(name for name, each in INPUTS.items() if each.is_needed)


def columns_of(table: str) -> tuple[str, ...]:
    return tuple(name for name, each in INPUTS.items() if table in each.tables)


def in_biology(group: str = "") -> tuple[str, ...]:
    """The attributes of `Biology` that hold the inputs of one group, or of any."""
    held = ((name, each) for name, each in INPUTS.items() if each.group)
    return tuple(each.attribute or name for name, each in held if group in ("", each.group))
