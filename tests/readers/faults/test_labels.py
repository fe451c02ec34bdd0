"""Labels follow the stock's unit, and the envelope's shares are shares."""

from dataclasses import replace

import pytest

import engine
from engine.exhibits import catalogue
from engine.loading.inspection import inspect
from tests.readers.faults.saved import COD


@pytest.mark.parametrize("verb", [inspect, engine.refpoints, engine.vpa])
def test_no_exhibit_says_thousands_of_a_stock_in_millions(verb):
    result = verb(replace(COD, given={**COD.given, "unit": "thousand t"}))
    shown = [
        build()
        for build in (*catalogue.charts(result).values(), *catalogue.listings(result).values())
    ]
    assert "(thousands)" not in repr(shown)
    assert "(millions)" in repr(shown)


def test_the_envelope_takes_percentages_and_refuses_them_bare():
    assert engine.diagnose(COD, exploitation="15%, 100%").exploitation == (0.15, 1)
    with pytest.raises(engine.InputError, match="15%"):
        engine.diagnose(COD, exploitation="15,100")
