"""The specified cases that rest on the readers by year and age."""

import pytest

import engine
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
CORPUS = SHARED / "corpus"


@pytest.mark.parametrize(
    "folder",
    [
        "asap/mackerel_2021",
        "asap/mackerel_2023",
        "asap/pollock_2017",
        "asap/witch_flounder",
        "taf/north_sea_cod_2016",
    ],
)
def test_status_is_the_assessments_own(folder):
    stock = engine.read_stock(CORPUS / folder)
    answer = engine.advice(stock, rule="new-england").to_dict()
    assert (answer["check"]["verdict"], answer["status"]["fitted"]) == ("reproduced", True)
    assert answer["status"]["ssb"] == pytest.approx(stock.series("ssb")[-1], rel=3e-4)


def test_whams_errors_by_age():
    files = CORPUS / "wham/mackerel_with_sd", CORPUS / "asap/mackerel_2023/RUN9.DAT"
    cv = engine.read_stock(*files).tables["at_age"]["numbers_cv"]
    assert cv[[0, 2, 9]] == pytest.approx([1.401473, 0.4926861, 0.6532273], rel=1e-5)
