"""A stock known only by its catches, their lengths and a survey, in plain numpy.

`python -m tests.survey_simulator` rewrites its two assessments in sample_stocks/.
"""

import numpy as np

import engine
from engine.base.paths import SAMPLE_STOCKS
from engine.export.stock_files import write_stock
from engine.stock.stock import Stock
from engine.stock.table import Table
from tests.simulator import AGES, growth, logistic

M, CV = 0.2, 0.15
YEARS = np.arange(1992, 2024)


def simulated_history():
    random = np.random.default_rng(19)
    weight, selectivity = growth(1.6, 0.18), logistic(3, 1.5)
    length = 52 * (weight / 1.6) ** (1 / 3)
    f = np.interp(YEARS, [1992, 2002, 2009, 2016, 2023], [0.2, 0.42, 0.14, 0.16, 0.34])
    numbers, rows = np.zeros(AGES.size), []
    for rate in [f[0]] * 40 + list(f):
        numbers[0] = 24_000 * np.exp(random.normal(0, 0.35))
        z = M + rate * selectivity
        caught = numbers * rate * selectivity / z * -np.expm1(-z)
        survey = numbers * selectivity @ weight * np.exp(random.normal(0, CV))
        rows.append(
            [round(caught @ weight), round(survey), round(caught @ length / caught.sum(), 1)]
        )
        survivors = numbers * np.exp(-z)
        numbers = np.append(0, survivors[:-1])
        numbers[-1] += survivors[-1]
    catch, survey, mean_length = np.transpose(rows[-YEARS.size :])
    columns = {"year": YEARS, "catch": catch, "mean_length": mean_length}
    return columns | {"index_survey": survey, "cv_survey": np.full(YEARS.size, CV)}


def assessment(year, previous_advice):
    history = simulated_history()
    settings = {
        "name": f"Simulated dab {year}",
        "unit": "t",
        "rule": "ices-rfb",
        "assessment_year": year,
        "previous_advice": previous_advice,
        "reference_length": 33,
        "advice_multiplier": 0.95,
        "index_trigger": round(1.4 * history["index_survey"][YEARS < 2020].min(), -1),
        "target_harvest_rate": 0.35,
        "discard_rate": 0.15,
        "tier_5_m": M,
    }
    columns = {name: values[year > YEARS] for name, values in history.items()}
    return Stock(tables={"history": Table("history", columns)}, given=settings)


def sample_pair():
    """The later one starts from the advice that the earlier one gave."""
    earlier = assessment(2022, 4500)
    later = assessment(2024, round(engine.advice(earlier).limits.abc))
    return {"simulated_survey_2022": earlier, "simulated_survey_2024": later}


if __name__ == "__main__":
    for folder, sample in sample_pair().items():
        write_stock(sample, SAMPLE_STOCKS / folder)
