"""An FLStock as R saves it."""

import bz2
import contextlib
import gzip
import lzma

import numpy as np
import pytest

from engine.base import limits
from engine.base.errors import InputError
from tests.readers import invented
from tests.readers.invented import CATCH, CATCHES, NUMBERS, F, flpar, flquant, flstock, rda
from tests.readers.reading import read, refusal, warns

COD = rda(cod=flstock())


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_every_packing_and_any_name(pack):
    assert read({"cod.bin": pack(COD)}).tables == read({"cod.rda": COD}).tables
    stock = read({"cod.rds": pack(invented.saved_rds(flstock()))})
    assert (stock.format, stock.name) == ("flr", "Invented cod to 2023")


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_unpacking_stops_at_the_limit(pack, monkeypatch):
    monkeypatch.setattr(limits, "STOCK_BYTES", 2**20)
    assert "limit of 1 MB" in refusal({"cod.rda": pack(COD + bytes(2**21))})


def test_the_scale_of_f_and_the_reference_points():
    points = flpar(FMSY=0.3, lFmsy=0.2, MSYBtrigger=900, Blim=np.nan, F05=0.4)
    stock = read({"cod.rda": rda(cod=flstock(), refpts=points, rho=np.ones(1))})
    settings = stock.settings
    assert (settings.f_basis, settings.f_ages, settings.assessment_year) == ("mean", (2, 4), 2024)
    assert (settings.f_msy, settings.f_msy_lower, settings.msy_btrigger) == (0.3, 0.2, 900)
    assert settings.b_lim is None
    assert stock.series("reported_f") == pytest.approx(F[:, 1:4].mean(axis=1))
    assert warns(stock, "not read: rho.")
    assert read({"cod.rda": COD, "points.rds": invented.saved_rds(points)}).settings.f_msy == 0.3
    assert warns(read({"cod.rda": COD}, plus_age=3), "Ours is of ages 2-3")


def test_a_harvest_rate_becomes_the_f_that_catches_as_many():
    def with_harvest(values, units):
        return {"cod.rda": rda(cod=flstock({"harvest": flquant(values, units)}))}

    assert read(with_harvest(CATCHES / NUMBERS, "hr")).tables["by_year"]["f"] == pytest.approx(
        F.ravel()
    )
    assert "year 2016, age 1: no F" in refusal(with_harvest(F * 0 + 1, "hr"))
    assert "F or a harvest rate" in refusal(with_harvest(F, "NA"))


def test_a_year_of_blanks_summed_to_zero_is_no_catch():
    longer = {
        "catch": flquant(np.append(CATCH, 0)),
        "catch.n": flquant(np.vstack([CATCHES, CATCHES[0] * np.nan])),
        "stock.n": flquant(np.vstack([NUMBERS, NUMBERS[0]])),
    }
    stock = read({"cod.rda": rda(cod=flstock(longer))})
    assert (stock.terminal_year, stock.settings.survivors) == (2023, "estimated")


def test_several_stocks_need_a_choice():
    other = flstock({"stock.n": flquant(2 * NUMBERS)})
    listed = invented.r_object([flstock(), other], names=["base", "high"])
    for data in (rda(base=flstock(), high=other), rda(runs=listed)):
        assert "base, high. Choose one with --select object=" in refusal({"runs.rda": data})
        assert "base, high" in refusal({"runs.rda": data}, select={"object": "low"})
        stock = read({"runs.rda": data}, select={"object": "high"})
        assert stock.tables["at_age"]["numbers"] == pytest.approx(2 * NUMBERS[-1])
        assert not warns(stock, "did nothing")


@pytest.mark.parametrize(("at", "axis"), list(enumerate(["unit", "season", "area", "iter"])))
def test_a_further_dimension_is_refused(at, axis):
    numbers = flquant(NUMBERS, further=tuple(1 + (np.arange(4) == at)))
    assert f"2 of the dimension {axis}" in refusal({"a.rda": rda(a=flstock({"stock.n": numbers}))})


def test_other_r_files_are_refused_alone_and_passed_over_beside_a_stock():
    fit = rda(fit=invented.r_object([np.ones(2)], **{"class": ["sam"]}))
    assert "TAF tables" in refusal({"fit.RData": lzma.compress(fit)})
    assert "no FLStock" in refusal({"x.rda": rda(x=np.ones(3))})
    assert "no FLStock" in refusal({"x.rda": rda(x=["FLStock"])})
    assert "no FLStock" in refusal({"x.rda": rda(x=flpar(Fmsy=0.2))})
    for data in (fit, COD):
        stock = read(invented.taf() | {"results.RData": data})
        assert (stock.format, stock.tables) == ("taf", read(invented.taf()).tables)
        assert warns(stock, "results.RData")


def test_a_damaged_file_is_refused_or_read_but_never_crashes():
    assert "ends early" in refusal({"cod.rda": lzma.compress(COD)[:-40]})
    assert "ends early" in refusal({"cod.rda": COD[:-4]})
    random = np.random.default_rng(1)
    for at in random.integers(len(COD), size=150):
        damaged = COD[:at] + bytes([random.integers(30)]) + COD[at + 1 :]
        with contextlib.suppress(InputError):
            assert read({"cod.rda": damaged}).tables
