"""The sample stocks. Each sample is a TOML file in sample_stocks/ that names its folders."""

import tomllib
from dataclasses import dataclass
from functools import cache

from engine.base.paths import SAMPLE_STOCKS
from engine.loading.read import read_stock
from engine.stock.stock import Stock

FIRST_VISIT = "simulated_pair"


@dataclass(frozen=True)
class Sample:
    title: str
    about: str  # where its figures come from
    folders: tuple[str, ...]  # the earliest assessment first
    order: int

    @property
    def stocks(self) -> list[Stock]:
        return [sample_stock(folder) for folder in self.folders]


@cache
def samples() -> dict[str, Sample]:
    found = {}
    for path in SAMPLE_STOCKS.glob("*.toml"):
        keys = tomllib.loads(path.read_text(encoding="utf-8"))
        found[path.stem] = Sample(
            keys["title"], keys["about"], tuple(keys["folders"]), keys["order"]
        )
    return dict(sorted(found.items(), key=lambda item: item[1].order))


@cache
def sample_stock(folder: str) -> Stock:
    """Shared among all users, which is safe because a stock never changes."""
    return read_stock(SAMPLE_STOCKS / folder)


def known_sample(folder: object) -> Stock | None:
    is_known = any(folder in sample.folders for sample in samples().values())
    return sample_stock(str(folder)) if is_known else None


def sample_folder(stock: Stock) -> str | None:
    """The sample that a stock is, as read, if it is one."""
    folder = next(iter(stock.sources), None)
    return folder if (sample := known_sample(folder)) and sample.digest == stock.digest else None
