"""AGEPRO's input and bootstrap files."""

import pytest

from tests.readers import invented
from tests.readers.invented import SELECTIVITY, WEIGHT
from tests.readers.reading import read, refusal, warns


def test_agepro_mixes_fleets_by_their_first_f():
    stock = read(invented.agepro())
    f = 0.1 * SELECTIVITY + 0.3
    assert stock.tables["at_age"]["selectivity"] == pytest.approx(f / 0.4)
    assert stock.tables["at_age"]["catch_weight"] == pytest.approx(WEIGHT[-1] + 0.1 * 0.3 / f)
    assert stock.tables["at_age"]["weight"] == pytest.approx(WEIGHT[-1])
    assert stock.tables["at_age"]["numbers"] == pytest.approx(invented.NUMBERS[-1])
    assert stock.tables["draws"].rows == 10
    settings = stock.settings
    assert (settings.current_catch, settings.mean_recruitment) == (150, 1075)
    assert (settings.f_before_spawning, settings.m_before_spawning) == (0.2, 0.25)
    assert dict(stock.official) == {"ssb_threshold": 2000, "f_threshold": 0.3}
    assert read(invented.agepro("0 1 1\n0.2 5 5\n0.1 5 5")).settings.current_f == pytest.approx(0.3)
    assert warns(read(invented.agepro("1 1 1\n5 5 5\n5 5 5")), "equally")


def test_agepros_bootstrap_file_is_known_by_its_contents():
    renamed = {f"{at}.txt": text for at, text in enumerate(invented.agepro().values())}
    assert read(renamed).tables == read(invented.agepro()).tables


def test_agepro_needs_whole_files_and_names_what_it_cannot_read():
    text, draws = invented.agepro().values()
    assert "ends early" in refusal({"a.inp": text.partition("[HARVEST]")[0]})
    assert "ends early" in refusal({"a.inp": text, "a.bsn": draws.splitlines()[0]})
    assert "AGEPRO input" in refusal({"a.bsn": draws})
    assert warns(read({"a.inp": text}), ".bsn")
    other_model = read({"a.inp": text.replace("\n14\n", "\n7\n")})
    assert other_model.mean_recruitment is None
    assert warns(other_model, "mean_recruitment")
