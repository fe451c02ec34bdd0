"""A stock written as our own tables, which read back the same, and such files to fill in."""

from pathlib import Path
from typing import Annotated, Any

from engine.base.errors import InputError
from engine.base.kinds import Location
from engine.base.options import Option, verb
from engine.crosschecks.vpa import analysis
from engine.export.tables import csv_bytes, workbook_bytes, zip_bytes
from engine.stock.inputs import NEEDED
from engine.stock.settings import setting_text
from engine.stock.stock import Stock
from engine.stock.table import Table
from engine.workspace.samples import sample_stock

EDITED_MARK = " (edited)"
_NAME = "Template (simulated figures)"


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


def at_age_template() -> bytes:
    stock = _renamed("simulated_cod_2024")
    needed = ("age", *NEEDED)
    at_age = Table("at_age", {column: stock.tables["at_age"][column] for column in needed})
    return stock_csvs(Stock(tables={"at_age": at_age}))["at_age.csv"]


def template_workbook() -> bytes:
    return stock_workbook(_renamed("simulated_cod_2024"))


def template_zip() -> bytes:
    return stock_zip(_renamed("simulated_three_regions"))


def _renamed(folder: str) -> Stock:
    return sample_stock(folder).with_settings(name=_NAME)


@verb
def vpa(
    stock: Stock,
    *,
    save: Annotated[
        str | None, Option(Location(), "also write the result there as a stock")
    ] = None,
    **settings: object,
) -> analysis.Vpa:
    """Past F and numbers from catches at age, their yield per recruit, and the errors of both.

    Nothing is fitted: the recent years are only as good as `terminal_f`.

    Parameters
    ----------
    stock : Stock
        With the table catch_at_age (thousands), natural mortality and a `terminal_f`.

    Returns
    -------
    Result
        Its `to_dict()` has `f` (per year) and `numbers` by year and age, their `history`, and
        the `yield_curve`.

    References
    ----------
    Pelletier (1990), Aquatic Living Resources 3: 1-12.

    Examples
    --------
    >>> cod = engine.read_stock("sample_stocks/simulated_cod_2024")
    >>> round(max(engine.vpa(cod, terminal_f=0.3).to_dict()["f"][-1]), 3)
    0.3
    """
    result = analysis.vpa(stock, **settings)
    if save is not None:
        if (Path(save) / "catch_at_age.csv").exists():
            raise InputError(
                f"{save} holds catches at age, and saving there would overwrite the at_age, "
                "history and settings that go with them. Choose another folder."
            )
        write_stock(result.as_stock(), Path(save))
    return result
