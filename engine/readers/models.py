"""Telling the files of assessment programs by their contents, and handing them to their readers."""

from collections.abc import Mapping, Sequence

from engine.errors import InputError
from engine.readers import agepro, aspic, lowestoft
from engine.readers.asap import dat, rdat, wham
from engine.readers.asap.read import read_asap, read_wham
from engine.readers.files import File
from engine.readers.reading import Reading, ReadOptions, SameTableTwiceError
from engine.readers.ss3 import report
from engine.readers.ss3.read import read_ss3
from engine.readers.stream import head_of

FORMAT_OF = {  # the kinds of file that make a stock
    "report": "ss3",
    "asap input": "asap",
    "asap results": "asap",
    "wham table": "asap",
    "agepro input": "agepro",
    "aspic input": "aspic",
    "lowestoft": "lowestoft",
}
_ONE_A_STOCK = ("report", "asap input", "asap results", "agepro input", "aspic input", "aspic fit")
_COMPANIONS = {"agepro": "bootstrap", "aspic": "aspic fit"}
_ADVICE = {
    "ss3 other": "is a Stock Synthesis file, but not a whole report. Hand over Report.sso",
    "r list": "is R data in a format that we do not know: only ASAP 3's .rdat is read",
    "bootstrap": "holds only numbers at age. Add the AGEPRO input file",
    "aspic fit": "holds only estimates. Add the ASPIC input file",
}


def kind_of(file: File) -> str | None:
    """None for a file that may be a table."""
    head = head_of(file)
    tests = {
        "report": report.is_report(head),
        "ss3 other": head.lstrip().startswith("#V3."),
        "asap input": dat.is_input(head),
        "asap results": rdat.is_results(head),
        "r list": rdat.is_r_list(head),
        "wham table": wham.table_role(file),
        "agepro input": agepro.is_input(head),
        "bootstrap": agepro.is_bootstrap(file),
        "aspic input": aspic.is_input(head),
        "aspic fit": aspic.is_fit(head),
        "lowestoft": lowestoft.header_of(head),
    }
    return next((kind for kind, passes in tests.items() if passes), None)


def format_among(files: Mapping[str | None, Sequence[File]]) -> str | None:
    """The one format of files sorted by kind. Files of two assessments are refused."""
    formats = {FORMAT_OF[kind]: each[0] for kind, each in files.items() if kind in FORMAT_OF}
    clashes = [list(formats.values()), *(files.get(kind, ()) for kind in _ONE_A_STOCK)]
    if clash := next((each for each in clashes if len(each) > 1), None):
        raise SameTableTwiceError(
            f"{clash[0].name} and {clash[1].name} belong to two assessments. Hand over one "
            "assessment's files at a time."
        )
    return "wham" if "wham table" in files else next(iter(formats), None)


def read_model(
    files: Mapping[str | None, Sequence[File]], options: ReadOptions, reading: Reading
) -> None:
    """Read the files of `reading.format`."""
    first = {kind: each[0] for kind, each in files.items() if each}
    if reading.format == "ss3":
        read_ss3(first["report"], reading)
    elif reading.format == "asap":
        read_asap(first.get("asap input"), first.get("asap results"), options, reading)
    elif reading.format == "wham":
        read_wham(first.get("asap input"), files["wham table"], options, reading)
    elif reading.format == "agepro":
        agepro.read_agepro(first["agepro input"], files.get("bootstrap", ()), reading)
    else:
        aspic.read_aspic(first["aspic input"], first.get("aspic fit"), reading)


def strays(files: Mapping[str | None, Sequence[File]], format: str) -> list[File]:
    """The programs' files that the reader of `format` has no use for."""
    unused = [kind for kind in _ADVICE if kind != _COMPANIONS.get(format)]
    unused += ["asap results"] * (format == "wham")
    return [file for kind in unused for file in files.get(kind, ())]


def refuse_strays(files: Mapping[str | None, Sequence[File]]) -> None:
    """With nothing else to read, say what these files lack."""
    for kind, advice in _ADVICE.items():
        if kind in files:
            raise InputError(f"{files[kind][0].name} {advice}.")
