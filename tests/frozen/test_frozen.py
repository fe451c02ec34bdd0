"""Whole answers, seeded ones included, which no rearranging of the code may move.

`python -m tests.frozen.test_frozen` adds new cases, and never changes one that is there.
"""

import gzip
import json
from copy import deepcopy
from functools import cache
from pathlib import Path

import pytest

import engine
from tests.frozen.cases import cases
from tests.support import assert_holds

FILE = Path(__file__).with_name("answers.json.gz")
SENTENCES = ("warnings", "assumptions", "edits", "stated")
FROZEN = json.loads(gzip.decompress(FILE.read_bytes())) if FILE.exists() else {}
SAMPLED = "fit: state-space"  # a Markov chain repeats only on the same kind of processor

asked = cache(cases)


def numbers(value):
    """An answer less its sentences, which may be reworded, to 12 digits."""
    if isinstance(value, dict):
        return {key: numbers(item) for key, item in value.items() if key not in SENTENCES}
    if isinstance(value, list):
        return [numbers(item) for item in value]
    return float(f"{value:.12g}") if isinstance(value, float) else value


def answer(name):
    verb, stocks, options = asked()[name]
    return getattr(engine, verb)(*stocks, **options).to_dict()


def still_right(name):
    """These risks gave each simulation a constant F's mean catches; it now holds the F itself."""
    frozen = deepcopy(FROZEN[name])
    if name == "advice: draws, ices, rebuilding":
        for key in ("probability_below_threshold", "probability_rebuilt"):
            del frozen["alternatives"][2][key]
    return frozen


@pytest.mark.parametrize("name", [name for name in FROZEN if name != SAMPLED])
def test_the_whole_answer_holds(name):
    assert_holds(answer(name), still_right(name), rel=1e-9, abs=1e-9)


def test_the_samplers_medians_hold_within_its_own_error():
    now = answer(SAMPLED)["posterior"]
    for name, then in FROZEN[SAMPLED]["posterior"].items():
        if "p50" in then:
            assert now[name]["p50"] == pytest.approx(then["p50"], rel=0.2 * then["cv"]), name


if __name__ == "__main__":
    whole = {name: FROZEN.get(name) or numbers(answer(name)) for name in asked()}
    FILE.write_bytes(gzip.compress(json.dumps(whole, separators=(",", ":")).encode(), mtime=0))
