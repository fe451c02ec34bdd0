"""Invented inputs that are large, but ask for little."""

import math


def unused_table(rows):
    return (
        ",".join(f"p{at}" for at in range(1000)) + "\n" + (",".join(["0.25"] * 1000) + "\n") * rows
    )


def many_ages(sexes=("",)):
    """A short-lived stock's at_age, and one of 200 ages."""

    def at_age(ages, m, growth, sexes):
        rows = [
            f"{sex},{age},{size**3},{size**6},{m},{min(age / 9, 1)}"
            for sex in sexes
            for age in range(1, ages + 1)
            for size in [-math.expm1(-growth * age)]
        ]
        lines = ["sex,age,weight,maturity,natural_mortality,selectivity", *rows]
        return "".join((line if sexes[0] else line.partition(",")[2]) + "\n" for line in lines)

    return at_age(27, 0.1, 0.15, ("",)), at_age(200, 0.03, 0.03, sexes)
