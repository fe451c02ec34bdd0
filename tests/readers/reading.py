"""Reading files that are held in memory."""

import io
import zipfile

import pytest

from engine.base.errors import InputError
from engine.loading.read import read_files
from engine.readers.files import File
from engine.readers.reading import ReadOptions
from tests.readers import invented
from tests.readers.invented_report import Model


def as_files(contents):
    pairs = contents.items() if isinstance(contents, dict) else contents
    return [File(name, data.encode() if isinstance(data, str) else data) for name, data in pairs]


def read(contents, **options):
    return read_files(as_files(contents), ReadOptions(**options))


def refusal(contents, **options):
    with pytest.raises(InputError) as refused:
        read(contents, **options)
    return str(refused.value)


def warns(stock, words):
    return any(words in warning for warning in stock.warnings)


def zipped(contents):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in as_files(contents):
            archive.writestr(zipfile.ZipInfo(file.name), file.data)
    return packed.getvalue()


def every_format():
    """The invented files of each format, by a name that starts with the format's."""
    sag = invented.ices_sag()
    return {
        "ss3": {"Report.sso": Model().report()},
        "asap": {"run.dat": invented.asap_input(), "run.rdat": invented.asap_results()},
        "asap input": {"run.dat": invented.asap_input()},
        "wham": invented.wham(),
        "lowestoft": invented.lowestoft(),
        "taf": invented.taf(),
        "taf long": invented.flr(),
        "agepro": invented.agepro(),
        "aspic": invented.aspic(),
        "jabba": invented.jabba(),
        "ices_sag": sag | {"summary.csv": sag["summary.csv"].partition("ray.b")[0]},
    }
