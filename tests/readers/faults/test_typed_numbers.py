"""A number means the same in a file, an option and a box, or is refused."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.council.scenarios import AMOUNTS, Scenario, amounts_in_a_box, read_scenario
from engine.stock.settings import read_setting, setting_text
from tests.support import SAMPLES


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("ofl_cv", "60%", 0.6),
        ("ofl_cv", "150 %", 1.5),
        ("ofl_cv", "500%", 5),
        ("p_star", "42,5%", 0.425),
        ("spr_target", "35%", 0.35),
        ("retro_rho", "\u221212%", -0.12),
        ("current_catch", "12 500", 12500),
        ("current_catch", "12,500", 12500),
        ("expected_catch", "12,500 13,250", (12500, 13250)),
        ("expected_catch", "12,500, 13,250", (12500, 13250)),
        ("expected_catch", "12 500; 13 000", (12500, 13000)),
        ("expected_catch", "12\u00a0500 13\u00a0250", (12500, 13250)),
        ("expected_catch", "201,201", (201, 201)),
        ("expected_catch", "90 100 110", (90, 100, 110)),
        ("expected_catch", "3, 200", (3, 200)),
        ("expected_catch", "0,300", (0, 300)),
        ("allocation", "trawl=60%, line=0,4", (("trawl", 0.6), ("line", 0.4))),
        ("catchability", "a=1,b=0.5", (("a", 1), ("b", 0.5))),
    ],
)
def test_it_is_read_and_its_text_reads_back(name, text, value):
    assert read_setting(name, text) == value
    assert read_setting(name, setting_text(name, value)) == value


@pytest.mark.parametrize(
    ("name", "text", "remedy"),
    [
        ("ofl_cv", "60", "enter 60% or 0.6"),
        ("catch_cv", "5", "enter 5% or 0.05"),
        ("spr_target", "40", "enter 40% or 0.4"),
        ("current_catch", "60%", "Enter a number"),
        ("mean_recruitment", "1e308", "too large"),
        ("expected_catch", "12 500 13 250", "thousands marks"),
        ("expected_catch", "45 120 46 130", "thousands marks"),
        ("expected_catch", "3,200", "thousands marks"),
        ("expected_catch", "35,000", "thousands marks"),
        ("expected_catch", "1,5 2,5", "decimal points"),
    ],
)
def test_a_number_in_doubt_is_refused_with_a_remedy(name, text, remedy):
    with pytest.raises(engine.InputError, match=remedy):
        read_setting(name, text)


def test_a_scenario_box_takes_a_comma_as_any_other_box_does():
    assert amounts_in_a_box("catch", "3,200") == (3200,)
    assert amounts_in_a_box("catch", "3,200 3,500") == (3200, 3500)
    assert amounts_in_a_box("catch", "9000,8000") == (9000, 8000)
    assert amounts_in_a_box("f", "0,25") == (0.25,)
    with pytest.raises(engine.InputError, match="decimal points"):
        read_scenario("f=0,25")


@given(st.lists(st.integers(0, 1200).map(float) | st.floats(0, 1e6), min_size=1, max_size=5))
def test_any_list_that_we_write_reads_back(amounts):
    kind, scenario = AMOUNTS["catch"], Scenario("catch", tuple(amounts))
    assert amounts_in_a_box("catch", kind.text(amounts)) == scenario.amounts
    assert read_scenario(scenario.text) == scenario


def test_the_largest_recruitment_allowed_can_be_drawn(yearclass, tmp_path):
    command = "refpoints", SAMPLES / "bluefish_2022", "--figures", tmp_path, "--mean-recruitment"
    assert "too large" in yearclass.refusal(*command, "1e308")
    assert yearclass.json(*command, "1e30")["f_spr"]["ssb"] > 1e29
