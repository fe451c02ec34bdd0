"""A stock written as our own tables, which read back the same."""

from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.export.tables import csv_bytes, workbook_bytes, zip_bytes
from engine.stock.settings import setting_text
from engine.stock.stock import Stock

EDITED_MARK = " (edited)"


def stock_sheets(stock: Stock) -> dict[str, list[list[Any]]]:
    """Each table's rows under its headings. An edited stock says so in its name."""
    sheets = {}
    for name in stock.tables:
        columns = stock.headed_lists(name)
        sheets[name] = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    title = stock.name.removesuffix(EDITED_MARK) + EDITED_MARK if stock.is_edited else stock.name
    settings = {**stock.given, "name": title}
    rows = ([name, setting_text(name, value)] for name, value in settings.items())
    return sheets | {"settings": [["name", "value"], *rows]}


def stock_csvs(stock: Stock) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(rows) for name, rows in stock_sheets(stock).items()}


def stock_zip(stock: Stock) -> bytes:
    return zip_bytes(stock_csvs(stock))


def stock_workbook(stock: Stock) -> bytes:
    return workbook_bytes(stock_sheets(stock))


def write_stock(stock: Stock, path: Path) -> None:
    """Write a zip or a workbook if `path` ends so, else a folder of CSV files."""
    packers = {".zip": stock_zip, ".xlsx": stock_workbook}
    if packer := packers.get(path.suffix.lower()):
        write_files(path.parent, {path.name: packer(stock)})
    else:
        write_files(path, stock_csvs(stock))


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            (folder / name).write_bytes(data)
    except OSError as error:
        raise InputError(
            f"Cannot write {error.filename}: {error.strerror}. Choose another place."
        ) from None
