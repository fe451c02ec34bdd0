"""A short run of the fuzzer, and archives that must not be unpacked."""

import gzip

import pytest

from engine.base import limits
from tests.readers.fuzz import outcome, specimens
from tests.readers.reading import refusal, zipped

SPECIMENS = specimens()


@pytest.mark.parametrize("name", SPECIMENS)
def test_damaged_files_give_a_stock_or_a_refusal(name):
    assert "refused" in {outcome(SPECIMENS[name], seed) for seed in range(40)}


@pytest.mark.parametrize("path", ["../at_age.csv", "/at_age.csv", "C:\\at_age.csv", "a/../../b"])
def test_an_archive_may_not_name_a_path_outside_itself(path):
    assert "outside itself" in refusal({"stock.zip": zipped({path: "year,catch\n2020,1\n"})})


def test_an_archive_may_not_unpack_past_the_limit():
    megabyte = gzip.compress(bytes(2**20))
    assert "limit of 200 MB" in refusal({"a.gz": megabyte * (limits.STOCK_BYTES // 2**20 + 1)})
