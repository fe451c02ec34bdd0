"""Files to fill in. They are cut from the simulated samples, so they always read."""

from engine.export.stock_files import stock_csvs, stock_workbook, stock_zip
from engine.stock.schema import SCHEDULES
from engine.stock.stock import Stock
from engine.stock.table import Table
from engine.workspace.samples import sample_stock

_NAME = "Template (simulated figures)"


def at_age_template() -> bytes:
    stock = _renamed("simulated_cod_2024")
    needed = ("age", *SCHEDULES)
    at_age = Table("at_age", {column: stock.tables["at_age"][column] for column in needed})
    return stock_csvs(Stock(tables={"at_age": at_age}))["at_age.csv"]


def template_workbook() -> bytes:
    return stock_workbook(_renamed("simulated_cod_2024"))


def template_zip() -> bytes:
    return stock_zip(_renamed("simulated_three_regions"))


def _renamed(folder: str) -> Stock:
    return sample_stock(folder).with_settings(name=_NAME)
