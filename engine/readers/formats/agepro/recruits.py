"""AGEPRO's block [RECRUIT], as the tables `recruitment` and `recruit_pool` in our units."""

import math

import numpy as np

from engine.base import limits, words
from engine.base.arrays import Floats
from engine.base.messages import Severity
from engine.readers.formats.agepro.blocks import Input
from engine.readers.tables.keyed import keyed, stacked
from engine.readers.text.stream import Stream
from engine.stock.recruit_models import Component, mixture_of
from engine.stock.table import Table

_KINDS = {
    3: "empirical",
    4: "two_stage_per_spawner",
    5: "beverton_holt",
    6: "ricker",
    8: "lognormal",
    14: "empirical_cdf",
    15: "two_stage",
    21: "hockey_cdf",
}


def read_recruits(given: Input) -> None:
    if "RECRUIT" not in given.blocks or not given.recruitment_models:
        _not_read(given, f"{given.source} has no model of recruits")
        return
    stream = given.block("RECRUIT")
    fish, ssb_unit = stream.positive("its units", 2).tolist()
    stream.number("its longest list")
    models = [stream.whole("its models", 1, 21) for _ in range(given.recruitment_models)]
    if unknown := [model for model in models if model not in _KINDS]:
        known = words.listed(map(str, _KINDS))
        _not_read(given, f"[RECRUIT] has model {unknown[0]}, and we read only {known}")
        return
    chances = stream.amounts("its probabilities", given.years.size, len(models))
    components = [_component(stream, model, fish / 1000, ssb_unit) for model in models]
    stream.end("its models' numbers")
    if len(models) == 1:  # AGEPRO then ignores them
        chances[:] = 1
    tables = _tables(given, components, chances)
    given.reading.tables |= tables
    given.reading.derived["recruitment_model"] = "table"
    given.reading.derived["mean_recruitment"] = mixture_of(tables).mean


def _not_read(given: Input, why: str) -> None:
    given.warn(
        f"{why}, so our recruits and risks are not AGEPRO's. Set [[mean_recruitment]].",
        Severity.DECISIVE,
    )


def _component(stream: Stream, model: int, recruit_unit: float, ssb_unit: float) -> Component:
    kind, what = _KINDS[model], f"the numbers of model {model}"
    if kind == "lognormal":
        alpha = stream.number(what) + math.log(recruit_unit)
        return Component(kind, alpha=alpha, sigma=float(stream.amounts(what, 1)[0]))
    if kind in ("beverton_holt", "ricker"):
        alpha, beta = stream.take(what, 2).tolist()
        sigma = math.sqrt(stream.amounts(what, 1)[0])
        if kind == "ricker":
            alpha, beta = alpha / ssb_unit, beta / ssb_unit
        else:
            beta *= ssb_unit
        return Component(kind, alpha=alpha * recruit_unit, beta=beta, sigma=sigma)
    stages = 2 if kind.startswith("two_stage") else 1
    pools = []
    for count in [stream.whole(what, 1, limits.ROWS) for _ in range(stages)]:
        pools.append(stream.amounts(what, count) * recruit_unit)
        if kind == "two_stage_per_spawner":
            pools[-1] /= stream.positive(what, count) * ssb_unit
    has_break = stages == 2 or kind == "hockey_cdf"
    ssb_break = stream.number(what) * ssb_unit if has_break else math.nan
    return Component(kind, tuple(pools), ssb_break=ssb_break)


def _tables(given: Input, components: list[Component], chances: Floats) -> dict[str, Table]:
    numbers = np.arange(1, len(components) + 1)
    columns = {"kind": np.array([each.kind for each in components]), "probability": chances[0]}
    for name in ("ssb_break", "alpha", "beta", "sigma"):
        if not np.isnan(values := np.array([getattr(each, name) for each in components])).all():
            columns[name] = values
    parts = [keyed({"component": numbers}, columns)]
    if np.any(chances != chances[0]):
        parts.append(keyed({"year": given.years, "component": numbers}, {"probability": chances}))
    tables = {"recruitment": Table("recruitment", stacked(parts), given.source)}
    if pools := [
        keyed(
            {"component": [number], "stage": [stage], "item": np.arange(1, pool.size + 1)},
            {"value": pool},
        )
        for number, each in enumerate(components, 1)
        for stage, pool in enumerate(each.pools, 1)
    ]:
        tables["recruit_pool"] = Table("recruit_pool", stacked(pools), given.source)
    return tables
