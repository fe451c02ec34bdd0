"""What an analyst's notebook or shell hands over gets the obvious answer, or is refused by name."""

import json

import numpy as np
import pandas as pd
import pytest

import engine
from engine.cli import main
from tests.support import SAMPLES

FOLDER = SAMPLES / "simulated_cod_2024"
COD = engine.read_stock(FOLDER)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("expected_catch", pd.Series({2026: 200.0, 2025: 100.0})),
        ("expected_catch", pd.DataFrame({2025: [100.0], 2026: [200.0]})),
        ("expected_catch", pd.DataFrame([[100.0, 200.0]])),
        ("expected_catch", b"12"),
        ("current_catch", np.True_),
        ("name", ["Cod"]),
        ("allocation", "a=0.6,a=0.4"),
    ],
)
def test_a_value_that_would_be_another_number_is_refused(name, value):
    with pytest.raises(engine.InputError, match=name):
        engine.read_stock(FOLDER, **{name: value})


@pytest.mark.parametrize(
    "keywords",
    [
        {"expected_catch": pd.Series([9.0, 100.0, 200.0])[1:]},
        {"expected_catch": np.array([100, 200])},
        {"expected_catch": pd.Series({2025: 100.0, 2026: 200.0})},
        {"sets": {"expected_catch": np.array([100, 200])}},
        {"sets": np.array(["expected_catch=100, 200", "seed=2"])},
    ],
)
def test_arrays_are_lists(keywords):
    assert engine.read_stock(FOLDER, **keywords).settings.expected_catch == (100, 200)


def test_a_labelled_series_is_a_dict():
    shares = pd.Series({"a": 0.6, "b": 0.4})
    stock = engine.read_stock(FOLDER, scales=pd.Series({"weight": 0.5}), allocation=shares)
    assert stock.tables["at_age"]["weight"] == pytest.approx(COD.tables["at_age"]["weight"] / 2)
    assert stock.settings.allocation == (("a", 0.6), ("b", 0.4))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: engine.refpoints(stock=FOLDER), "read_stock"),
        (lambda: engine.refpoints(COD, COD), "too many"),
        (lambda: engine.explain(COD), "new"),
        (lambda: engine.refpoints(COD, natural_mortality=0.3), "a column"),
        (lambda: engine.read_stock(""), "path"),
    ],
)
def test_a_wrong_call_is_refused(call, words):
    with pytest.raises(engine.InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--expected-catch 100 200", "in quotes"),
        ("--figures=", "--figures needs"),
    ],
)
def test_the_command_refuses(options, words, capsys):
    assert main(["refpoints", str(FOLDER), *options.split()]) == 2
    assert words in capsys.readouterr().err


def test_the_last_of_two_values_stands_and_that_is_said(capsys):
    twice = ["--spr-target", "0.5", "--spr-target", "0.3"]
    assert main(["refpoints", str(FOLDER), "--json", *twice]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out) == engine.refpoints(COD, spr_target=0.3).to_dict()
    assert "--spr-target is given twice" in printed.err


def test_a_negative_percentage_is_a_value():
    assert main(["inspect", str(FOLDER), "--retro-rho", "-10%", "--seed", "1", "--seed", "1"]) == 0


def test_a_mapping_that_matches_nothing_is_warned_of():
    assert "did nothing" in str(engine.read_stock(FOLDER, columns={"Wgt": "weight"}).warnings)
