"""The command and the public API."""

import subprocess
import sys

import pandas as pd
import plotly.graph_objects as go
import pytest

import engine
from engine.verbs import COMMANDS
from tests.support import ROOT, SAMPLES

COD = SAMPLES / "simulated_cod_2024"


def test_the_command_and_the_api_give_one_answer(yearclass):
    printed = yearclass.json("refpoints", COD, "--spr-target", "0.35", "--scale", "weight=0.9")
    stock = engine.read_stock(COD, spr_target=0.35, scales={"weight": 0.9})
    assert printed == engine.refpoints(stock).to_dict()
    assert "at_age, weight: multiplied by 0.9." in printed["edits"]


def test_results_give_dataframes_and_figures():
    result = engine.refpoints(engine.read_stock(COD))
    assert isinstance(result.tables()["points"], pd.DataFrame)
    assert result.tables()["points"]["F (per year)"][0] == result.f_spr.f
    assert isinstance(result.figures()["curves"], go.Figure)


def test_without_json_there_is_a_table_and_the_assumptions(yearclass):
    text = yearclass.text("refpoints", SAMPLES / "bluefish_2017" / "at_age.csv")
    assert "F40%" in text
    assert "SPR target is assumed to be 0.4" in text


def test_several_files_are_one_stock_wherever_they_stand(yearclass):
    answer = yearclass.json("inspect", COD / "at_age.csv", "--unit", "lb", COD / "catch_at_age.csv")
    assert list(answer["tables"]) == ["at_age", "catch_at_age"]
    assert list(answer["tables"]["catch_at_age"])[-1] == "12+"
    assert answer["settings"] == {"plus_group": True, "unit": "lb"}


def test_figures_are_written_with_their_numbers(yearclass, tmp_path):
    yearclass.text("refpoints", SAMPLES / "bluefish_2017", "--figures", tmp_path / "new")
    written = {path.name for path in (tmp_path / "new").iterdir()}
    assert {f"curves.{kind}" for kind in ("png", "svg", "pdf", "csv", "txt")} < written
    assert "points_table.csv" in written


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "COMMAND"),
        (["refpoint"], "invalid choice"),
        (["refpoints"], "STOCK"),
        (["refpoints", "nowhere.csv"], "nowhere.csv"),
        (["refpoints", COD, "--spr", "0.3"], "no option --spr"),
        (["refpoints", COD, "--set", "wieght=1"], "Did you mean weight?"),
        (["refpoints", COD, "--figures", COD / "at_age.csv"], "Cannot write"),
        (["explain", COD], "BASE and NEW"),
        (["serve", "--port", "http"], "--port"),
    ],
)
def test_a_mistake_is_one_message(yearclass, arguments, words):
    assert words in yearclass.refusal(*arguments)


@pytest.mark.parametrize("command", [*COMMANDS, "serve", "report"])
def test_each_command_has_help(yearclass, capsys, command):
    with pytest.raises(SystemExit, match="0"):
        yearclass.run(command.replace("_", "-"), "--help")
    assert "usage: yearclass" in capsys.readouterr().out


def test_the_version_is_printed_without_heavy_imports():
    script = (
        "import sys, engine.cli\n"
        "try: engine.cli.main(['--version'])\n"
        "except SystemExit: print({'numpy', 'numba', 'pandas', 'streamlit'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert printed.split("\n")[:2] == [f"yearclass {engine.__version__}", "set()"]
