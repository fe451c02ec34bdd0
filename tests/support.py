"""Helpers that many tests share."""

import json
from pathlib import Path

import plotly.graph_objects as go
import pytest

from engine.charts.listing import chart_rows
from engine.charts.on_screen import specification
from engine.charts.prepared import Prepared
from engine.exhibits import catalogue

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "sample_stocks"
SHARED = ROOT.parent / "shared"
REFERENCE = SHARED / "reference"

needs_shared = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="../shared, with its third-party data, is absent"
)


def shared_cases(path, key=None):
    """The cases of a JSON file under ../shared as test parameters; one skip if it is absent."""
    if not (SHARED / path).exists():
        return [pytest.param(None, marks=pytest.mark.skip(f"../shared/{path} is absent"))]
    cases = json.loads((SHARED / path).read_text(encoding="utf-8"))
    cases = cases[key] if key else cases
    return [pytest.param(case, id=case.get("name", str(at))) for at, case in enumerate(cases)]


def assert_holds(answer, expected, rel=0.0, abs=0.0, where="answer"):
    """Every part of `expected` is in `answer`, numbers within either tolerance."""
    if isinstance(expected, dict):
        assert isinstance(answer, dict), where
        for key, value in expected.items():
            assert key in answer, f"{where} lacks {key}"
            assert_holds(answer[key], value, rel, abs, f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(answer) == len(expected), where
        for at, (ours, theirs) in enumerate(zip(answer, expected, strict=True)):
            assert_holds(ours, theirs, rel, abs, f"{where}[{at}]")
    elif isinstance(expected, int | float) and not isinstance(expected, bool):
        assert answer == pytest.approx(expected, rel=rel, abs=abs), where
    else:
        assert answer == expected, where


def assert_presentable(result):
    """Every chart of a result is valid, titled and has numbers, and every table can be shown."""
    json.dumps(result.to_dict(), allow_nan=False)
    for name, build in catalogue.charts(result).items():
        chart = build()
        go.Figure(Prepared(specification(chart, 1000, 480, 0.67)).to_dict())
        assert all([chart.title, chart.subtitle, chart.reading, chart.footer]), name
        assert "nan" not in chart.title.lower().split(), name
        assert len(chart_rows(chart)) > 1, name
    for name, build in catalogue.listings(result).items():
        listing = build()
        assert len(listing.text_rows()) == len(listing.rows()) > 0, name
