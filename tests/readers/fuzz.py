"""Seeded damage to every kind of file: the only outcomes are a stock or a one-line refusal.

At length:  python -m tests.readers.fuzz CASES [FIRST_SEED [FOLDER...]]
"""

import gzip
import io
import json
import random
import re
import sys
import traceback
import warnings
import zipfile
from collections import Counter

from engine.base.errors import InputError
from engine.exhibits import catalogue
from engine.export.stock_files import stock_csvs, stock_workbook, stock_zip
from engine.loading.inspection import inspect
from engine.readers.files import gathered, unpacked
from engine.readers.reading import ReadOptions
from engine.workspace.contents import Pin, Workspace
from engine.workspace.request import Request
from engine.workspace.saved import workspace_json
from engine.workspace.uploads import opened
from tests.readers.reading import as_files, every_format, read, zipped

_WORD = re.compile(rb'[^\s,;:()\[\]{}<>="]+')
_ODD_WORDS = [
    *b"0 -1 1 2 3 -0 0.5 45 -999 9999 99999999999999999999 1e308 -1e308 1e-320 1e999".split(),
    *b'NA nan inf null true [] {} _ x 1,5 1.2.3 6+ year age # ( ) " \x00 \xff'.split(),
    *(text.encode() for text in ("", "\n", "\u00b2", "\u0663", "9" * 5000)),
]


def specimens():
    formats = every_format()
    stock = read(formats["ss3"])
    edited = stock.with_settings(spr_target=0.3, expected_catch=[1, 2])
    pin = Pin(Request("refpoints", (edited,), {}), "table", "points")
    workspace = Workspace(pins=(pin,)).with_stocks([read(formats["aspic"]), edited])
    others = {
        "tables": stock_csvs(read(formats["agepro"])) | {"history.csv": "Yr;Catch\n2020;1,5\n"},
        "one table": {"cod.csv": stock_csvs(stock)["at_age.csv"]},
        "zip": {"stock.zip": stock_zip(stock)},
        "gzip": {"Report.sso.gz": gzip.compress(formats["ss3"]["Report.sso"].encode(), mtime=0)},
        "workbook": {"stock.xlsx": stock_workbook(stock)},
        "workspace": {"saved.json": workspace_json(workspace)},
    }
    named = formats | others
    return {name: {f.name: f.data for f in as_files(files)} for name, files in named.items()}


def damaged(data, rng):
    if data.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(data)) and rng.random() < 0.6:
        try:  # damage inside an archive gets past its checksums
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                members = {name: archive.read(name) for name in archive.namelist()}
        except Exception:
            return data
        name = rng.choice(sorted(members))
        return zipped(members | {name: damaged(members[name], rng)})
    at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
    line, words = rng.randrange(len(lines)), list(_WORD.finditer(data[at : at + 4000]))
    match rng.randrange(9):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + rng.randbytes(1) + data[at + 1 :]
        case 2:
            return data[:at] + data[at + rng.randrange(1, 200) :]
        case 3:
            return b"\n".join(lines[:line] + lines[line + 1 :])
        case 4:
            return b"\n".join([*lines[:line], rng.choice(lines), *lines[line:]])
        case 5 if words:
            return data.replace(rng.choice(words)[0], rng.choice(_ODD_WORDS[:-1]))
    start, end = words[min(1, len(words) - 1)].span() if words else (0, 0)
    return data[: at + start] + rng.choice(_ODD_WORDS) + data[at + end :]


def outcome(files, seed):
    """Whether the damaged files were read or refused. Any other outcome raises."""
    rng, files = random.Random(seed), dict(files)
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        name = rng.choice(sorted(files))
        files[name] = damaged(files[name], rng)
    chosen = {"average_years": rng.randint(1, 9), "plus_age": rng.randint(0, 7)}
    options = ReadOptions(**chosen if rng.random() < 0.2 else {})
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            workspace = opened(Workspace(), as_files(files), options)
        except InputError as error:
            message = str(error)
        else:
            json.loads(workspace_json(workspace))
            for entry in workspace.entries:
                result = inspect(entry.stock)
                json.dumps(result.to_dict(), allow_nan=False)
                for build in catalogue.listings(result).values():
                    build().text_rows()
            return "read"
    assert "\n" not in message, message
    assert len(message) < 1000, message
    return "refused"


def main(cases, first="0", *folders):
    real = {path: {f.name: f.data for f in unpacked(gathered([path]))} for path in folders}
    faults = set()
    for name, files in (real or specimens()).items():
        counts = Counter()
        for seed in range(int(first), int(first) + int(cases)):
            try:
                counts[outcome(files, seed)] += 1
            except Exception as error:
                counts["FAILED"] += 1
                frames = traceback.extract_tb(error.__traceback__)
                where = [f"{f.filename}:{f.lineno}" for f in frames if "engine" in f.filename][-2:]
                if (fault := (type(error), *where)) not in faults:
                    faults.add(fault)
                    print(f"  {name}, seed {seed}: {str(error)[:150]!r}", *fault)
        print(name, dict(counts), flush=True)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
