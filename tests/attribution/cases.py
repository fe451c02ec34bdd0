"""The stocks that the cases in ../shared name, some of them edited copies."""

import json
import shutil

import pandas as pd

from tests.support import REFERENCE, SHARED, shared_cases

STRUCTURED = "reference/per_recruit/expected_structured.json"


def cases_of(verb):
    return [
        *shared_cases("reference/per_recruit/expected.json", verb),
        *shared_cases(STRUCTURED, verb),
    ]


def stock_path(name, folder):
    copies = json.loads((SHARED / STRUCTURED).read_text(encoding="utf-8"))["copies"]
    if name not in copies:
        return SHARED / name if "/" in name else REFERENCE / "per_recruit" / name
    shutil.copytree(SHARED / copies[name]["stock"], folder / name, copy_function=shutil.copyfile)
    for edit in copies[name]["edits"]:
        _apply(edit, folder / name / f"{edit['table']}.csv")
    return folder / name


def _apply(edit, path):
    table = pd.read_csv(path, dtype=object, keep_default_na=False)
    where = {column: list(map(str, values)) for column, values in edit["where"].items()}
    rows = table[list(where)].isin(where).all(axis=1)
    if "drop" in edit:
        table = table[rows].drop(columns=edit["drop"])
    elif "times" in edit:
        table.loc[rows, edit["column"]] = table[edit["column"]][rows].astype(float) * edit["times"]
    else:
        table.loc[rows, edit["column"]] = edit["value"]
    table.to_csv(path, index=False)
