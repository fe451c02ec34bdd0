from functools import partial

import engine
from engine.exhibits import catalogue
from tests.benchmarks import within
from tests.council.catch_options.stocks import megrim, two_fleets


def _redraw(stock, **settings):
    result = engine.catch_options(stock, options=["catch=15000"], **settings)
    catalogue.listings(result)["options"]().text_rows()
    catalogue.charts(result)["trade_off"]()


def rows():
    yield within("17 catch options and their curve", partial(_redraw, megrim(), retro_rho=0.1), 1)
    allocated = partial(_redraw, two_fleets(), allocation="Trawl=0.6,Nets=0.4")
    yield within("17 catch options, each allocated to two fleets", allocated, 1)
