"""Real assessment files, which are not ours to ship, against the answers recorded beside them."""

import importlib
from pathlib import Path

import pytest

import engine
from engine.export.stock_files import write_stock
from tests.support import SHARED, assert_holds, shared_cases

CORPUS = SHARED / "corpus"
# A case's name -> why a right answer contradicts it, from each contradicted_*.py beside this file.
CONTRADICTED = {
    name: reason
    for path in sorted(Path(__file__).parent.glob("contradicted_*.py"))
    for name, reason in importlib.import_module(f"tests.readers.{path.stem}").CONTRADICTED.items()
}


def check(yearclass, case, folder):
    if case["name"] in CONTRADICTED:
        pytest.xfail(CONTRADICTED[case["name"]])
    command = [case.get("verb", "inspect"), *(folder / name for name in case["files"])]
    if "refused" in case:
        message = yearclass.refusal(*command, *case["options"])
        assert all(word in message for word in case["refused"])
        return
    answer = yearclass.json(*command, *case["options"])
    assert_holds(answer, case["expect"], rel=3e-4, abs=1e-12)
    for table, rows in case.get("rows", {}).items():
        assert len(next(iter(answer["tables"].get(table, {"": []}).values()))) == rows, table
    for word in case.get("warns", ()):
        assert any(word in warning.lower() for warning in answer["warnings"]), word
    assert not any("over 1%" in warning for warning in answer["warnings"])


@pytest.mark.parametrize("case", shared_cases("corpus/expected.json"))
def test_real_files(yearclass, case):
    check(yearclass, case, CORPUS)


@pytest.mark.parametrize("case", shared_cases("corpus/pitfalls/expected.json"))
def test_pitfalls(yearclass, case):
    check(yearclass, case, CORPUS / "pitfalls")


@pytest.mark.parametrize("case", shared_cases("corpus/expected.json"))
def test_a_real_stock_written_as_our_tables_reads_back_the_same(case, tmp_path):
    flags = dict(zip(case["options"][::2], case["options"][1::2], strict=True))
    stock = engine.read_stock(
        *(CORPUS / name for name in case["files"]),
        average_years=flags.get("--average-years"),
        plus_age=flags.get("--plus-age"),
        selects=flags.get("--select", ()),
        columns=flags.get("--column", ()),
    )
    for name in ("stock.zip", *["stock.xlsx"] * ("draws" not in stock.tables)):
        write_stock(stock, tmp_path / name)
        again = engine.read_stock(tmp_path / name)
        assert dict(again.tables) == dict(stock.tables)
        assert dict(again.given) == {**stock.given, "name": stock.name}
