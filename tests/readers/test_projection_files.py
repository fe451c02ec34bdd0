"""What holds for AGEPRO, Alaska's projection files and BAM alike."""

import gzip

import pytest

from engine.base.errors import InputError
from engine.base.messages import Message, Severity
from engine.export.stock_files import stock_workbook, stock_zip
from engine.loading.inspection import inspect
from tests.readers import invented_projections as files
from tests.readers.fuzz import outcome
from tests.readers.reading import read, zipped
from tests.support import assert_presentable

MIXED = "1000 1 9\n15 6\n0.5 0.5\n1 0\n0.2 0.8\n2 2\n1 2\n3 4\n900\n2 0.001 0.3"
RUNS = {
    "agepro": files.agepro(
        models=2,
        discards=True,
        RECRUIT=MIXED,
        NATMORT=files.schedule(*[files.MORTALITY] * 3, dated=True),
        DISCARD=files.schedule(1 - files.LANDED),
        DISC_WEIGHT=files.schedule(*[files.WEIGHT] * 3, dated=True),
    ),
    "spm": files.spm(),
    "spm two sexes": {
        "a.dat": files.spm_species(2, (0.7, 0.3), (900, files.NUMBERS[0])),
        "spm.dat": files.spm_dat(),
    },
    "bam": files.bam(),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_sound_run_brings_only_notes_and_reads_back_the_same(name):
    stock = read(RUNS[name])
    assert stock.format == name.split()[0]
    assert {Message(said).severity for said in stock.warnings} <= {Severity.NOTE}
    assert_presentable(inspect(stock))
    for written in ({"stock.zip": stock_zip(stock)}, {"stock.xlsx": stock_workbook(stock)}):
        again = read(written)
        assert again.tables == stock.tables
        assert dict(again.given) == {**stock.given, "name": stock.name}


@pytest.mark.parametrize("name", RUNS)
def test_files_are_known_by_their_contents_however_they_were_saved(name):
    texts = [text.replace("\n", "\r\n").encode("utf-16") for text in RUNS[name].values()]
    packed = zipped({f"{at}.txt.gz": gzip.compress(text) for at, text in enumerate(texts)})
    stock, plain = read({"all.zip": packed}), read(RUNS[name])
    assert (stock.tables, stock.given) == (plain.tables, plain.given)


@pytest.mark.parametrize("name", RUNS)
def test_a_file_cut_at_any_row_never_gives_other_numbers_quietly(name):
    whole = read(RUNS[name])
    for file, text in RUNS[name].items():
        rows = text.splitlines(keepends=True)
        for kept in range(1, len(rows)):
            try:
                stock = read(RUNS[name] | {file: "".join(rows[:kept])})
            except InputError:
                continue
            is_same = (stock.tables, stock.given) == (whole.tables, whole.given)
            grades = [Message(said).severity for said in stock.warnings]
            assert is_same or Severity.DECISIVE in grades, (file, kept)


@pytest.mark.parametrize("name", RUNS)
def test_damaged_files_give_a_stock_or_a_refusal(name):
    run = {file: text.encode() for file, text in RUNS[name].items()}
    assert "refused" in {outcome(run, seed) for seed in range(40)}
