"""ASPIC, JABBA and ICES standard graphs, and what holds for every format."""

import gzip

import numpy as np
import pytest

from engine.export.stock_files import stock_workbook, stock_zip
from engine.loading.inspection import inspect
from tests.readers import invented
from tests.readers.invented import CATCH
from tests.readers.reading import every_format, read, refusal, warns, zipped
from tests.support import assert_presentable

FORMATS = every_format()


@pytest.mark.parametrize("name", FORMATS)
def test_a_stock_is_presentable_and_reads_back_the_same(name):
    stock = read(FORMATS[name])
    assert stock.format == name.split()[0]
    assert_presentable(inspect(stock))
    for written in ({"stock.zip": stock_zip(stock)}, {"stock.xlsx": stock_workbook(stock)}):
        assert read(written).tables == stock.tables
        assert dict(read(written).given) == {**stock.given, "name": stock.name}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: gzip.compress(text.replace("nvented", "nvent\xe9").rstrip().encode("cp1252")),
    ],
    ids=["windows", "utf-16", "gzip, cp1252, no last line end"],
)
def test_however_the_files_were_saved(name, save):
    files = {n: save(text) if isinstance(text, str) else text for n, text in FORMATS[name].items()}
    stock, plain = read({"all.zip": zipped(files)}), read(FORMATS[name])
    assert (stock.tables, stock.official) == (plain.tables, plain.official)


@pytest.mark.parametrize("name", ["ss3", "agepro", "jabba"])
def test_averaging_says_when_it_does_nothing(name):
    assert warns(read(FORMATS[name], average_years=3), "did nothing")


def test_aspic_sums_catches_and_turns_effort_into_an_index():
    stock = read(FORMATS["aspic"])
    assert stock.series("catch") == pytest.approx(CATCH)
    assert stock.series("index_longline") == pytest.approx(0.4 * CATCH / 20)
    assert stock.series("index_survey") == pytest.approx(invented.SSB)
    assert np.isnan(stock.series("index_trawl_north")).tolist() == list(invented.YEARS == 2018)
    assert dict(stock.official) == {"msy": 600, "k": 8000, "b_msy": 4000, "f_msy": 0.15}


def test_aspic_7_and_a_fit_that_failed():
    text, fit = FORMATS["aspic"].values()
    header = 'ASPIC-V7\n# note\n"Invented run"\nFIT 2\nLOGISTIC YLD SSE\n8 3\n0 0\nMSY 1 1\nDATA\n'
    newer = {"run.a7inp": header + text[text.index('"Trawl') :]}
    stock = read(newer | {"run.fit": fit.replace("code 0", "code 4")})
    assert stock.tables == read(FORMATS["aspic"]).tables
    assert not stock.official
    assert "ends early" in refusal({"run.inp": text[: text.rindex("2023")]})


def test_jabba_joins_by_year_and_heading():
    stock = read(FORMATS["jabba"])
    history = {name: cells[3:] for name, cells in stock.tables["history"].to_lists().items()}
    assert history["year"] == [2019, 2020, 2021, 2022, 2023, 2024]
    assert history["catch"] == pytest.approx([*CATCH[3:], None])
    assert history["index_spring_ll"] == [1.5, None, None, None, None, 1.2]
    assert (history["cv_spring_ll"][0], history["cv_fall"][1]) == (0.2, 0.4)
    with_total = FORMATS["jabba"] | {"catchCOD.csv": "Year,A,B,Total\n2019,1,2,4\n"}
    assert read(with_total).series("catch")[0] == 4


def test_standard_graphs_keep_one_stocks_advice():
    files = invented.ices_sag()
    assert "--select fishstock" in refusal(files)
    cod = read(files, select={"fishstock": "cod.a"})
    assert cod.series("ssb").tolist() == [5000, 5200]
    points = {"f_msy": 0.25, "f_lim": 0.6, "b_lim": 3000}
    assert dict(cod.official) == {"f_basis": "mean", "f_ages": [2, 4], **points}
    ray = read(files, select={"StockKeyLabel": "ray.b"})
    assert ray.series("catch").tolist() == [40, 35]
    assert not ray.official
    assert warns(ray, "landings")
    assert warns(ray, "not spawning biomass")
    assert not warns(cod, "not spawning biomass")


def test_two_assessments_are_not_one_stock():
    assert "two assessments" in refusal(FORMATS["ss3"] | FORMATS["asap"])
    assert "two assessments" in refusal([*FORMATS["ss3"].items()] * 2)


def test_remarks_and_stray_nuls_do_not_stop_a_reader():
    remarks = FORMATS["jabba"] | {"catchCOD.csv": "Year,A,Remarks\n2019,7,checked\n"}
    assert read(remarks).series("catch")[0] == 7
    padded = {"Report.sso": FORMATS["ss3"]["Report.sso"].replace("_data.ss", "_data.ss\0")}
    assert read(padded).digest == read(FORMATS["ss3"]).digest


@pytest.mark.parametrize(("name", "file"), [("asap", "run.dat"), ("jabba", "cpueCOD.csv")])
def test_an_empty_file_of_a_set_is_refused(name, file):
    assert f"{file} is empty" in refusal(FORMATS[name] | {file: ""})
