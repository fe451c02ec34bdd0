"""The settings of long-term yield and of testing strategies."""

from dataclasses import dataclass

from engine.base.kinds import Choice, ListOf, Number, Period
from engine.stock.settings.setting import Topic

ENSEMBLE_CURVES = ("beverton_holt", "ricker", "segmented", "segmented_at_b_lim")
# These describe the world, so all strategies must meet the same ones.
ERRORS = (
    "assessment_sigma",
    "assessment_autocorrelation",
    "assessment_bias",
    "implementation_sigma",
    "implementation_bias",
)

_SIGMA = Number(low=0, high=3)
_BIAS = Number(low=0.01, high=100)

_long_term = Topic("Long-term yield", "chosen")
_loop = Topic("Testing strategies", "chosen")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class StrategySettings:
    ensemble_curves: tuple[str, ...] = _long_term(
        "Curves of the ensemble", ListOf(Choice(ENSEMBLE_CURVES)), ENSEMBLE_CURVES[:3],
        "The stock-recruit curves that each simulation chooses from.")
    biology_years: tuple[int, int] | None = _long_term(
        "Years of biology", Period(), None,
        "The years whose weights, maturity and M are drawn; the last five if empty.")
    f_cv: float = _long_term(
        "Error of the advised F", _SIGMA, 0.212,
        "The standard deviation of each year's shock to log F: EqSim's Fcv.")
    f_phi: float = _long_term(
        "Persistence of that error", Number(above=-1, below=1), 0.423,
        "The share of last year's error in log F that carries over: EqSim's Fphi.")
    assessment_sigma: float = _loop(
        "Assessment error", _SIGMA, 0.3,
        "The standard deviation of the log of assessed over true stock size. Ralston et al. (2011) "
        "found 0.36 among repeated assessments.")
    assessment_autocorrelation: float = _loop(
        "Persistence of assessment error", Number(low=-1, high=1), 0.7,
        "The correlation of one year's assessment error with the next.")
    assessment_bias: float = _loop(
        "Assessment bias", _BIAS, 1.0,
        "The median of assessed over true stock size: 1.2 is 20% too high.")
    implementation_sigma: float = _loop(
        "Implementation error", _SIGMA, 0.1,
        "The standard deviation of the log of the catch over its limit.")
    implementation_bias: float = _loop(
        "Implementation bias", _BIAS, 1.0, "The mean catch over its limit: 1.1 is a 10% overrun.")
    data_lag: int = _loop(
        "Age of the data", Number(low=0, high=50, whole=True), 1,
        "Years from the last stock size that an assessment sees to its first limit.", "years")
    max_change: float | None = _loop(
        "Cap on change", Number(low=0, usual=3), None,
        "The most that a limit may differ from last year's: 0.2 is 20%. No cap if empty.")
# fmt: on
