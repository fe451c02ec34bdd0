"""Truths: named edits of a stock, of which its manager knows nothing."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine.base.errors import InputError, nearest, quoted
from engine.base.kinds import Kind, Number, typed
from engine.council.alternatives import ProposalKind
from engine.stock.edits import CATCH_WEIGHTS, ColumnEdit, Edit, SettingsEdit
from engine.stock.schema import LAYOUTS
from engine.stock.settings import SETTINGS, read_setting, setting_text
from engine.stock.stock import Stock

_COLUMNS = {column for layout in LAYOUTS.values() for column in layout.values}


class Truth(NamedTuple):
    name: str
    changes: Mapping[str, object]  # by setting or column; a column that is scaled ends in *

    @property
    def changes_text(self) -> str:
        return ";".join(
            f"{key}={setting_text(key, new) if key in SETTINGS else typed(new)}"  # type: ignore[arg-type]
            for key, new in self.changes.items()
        )

    @property
    def text(self) -> str:
        return f"{self.name}:{self.changes_text}"

    def of(self, stock: Stock) -> Stock:
        settings = {key: new for key, new in self.changes.items() if key in SETTINGS}
        edits: list[Edit] = [SettingsEdit(settings)] if settings else []
        edits += [
            ColumnEdit.of(f"{key.removesuffix('*')}={new!r}", stock.tables, scale=key[-1] == "*")
            for key, new in self.changes.items()
            if key not in settings
        ]
        return stock.edited(*edits)


AS_ASSESSED = Truth("As assessed", {})


class TruthKind(Kind):
    """NAME:name=value;column*=factor, or from Python a name and a dict of those."""

    @property
    def allowed(self) -> str:
        return "a name and its edits, such as High M:natural_mortality*=1.3;mean_recruitment=7000"

    def _convert(self, value: object) -> Truth:
        name, changes = ProposalKind()._convert(value)
        try:
            return Truth(name, dict(_change(str(key), new) for key, new in changes.items()))
        except InputError as error:
            raise InputError(f"Truth {quoted(name)}: {error.sentence}") from None

    def read(self, value: object, name: str) -> Truth:
        try:
            return self._convert(value)
        except InputError:
            raise
        except (ValueError, TypeError):
            raise InputError(f"{name} cannot be {quoted(value)}. Enter {self.allowed}.") from None


def usual_truths(stock: Stock) -> Iterator[Truth]:
    """Ways of being wrong that a committee often asks about."""
    yield Truth("M 30% higher", {"natural_mortality*": 1.3})
    yield Truth("Stock overestimated by 30%", {"assessment_bias": 1.3})
    yield Truth("Fish 15% lighter", {f"{name}*": 0.85 for name in _weights(stock)})
    yield Truth("Limits overrun by 20%", {"implementation_bias": 1.2})


def _weights(stock: Stock) -> list[str]:
    """`catch_weight` takes its parts with it."""
    held = [name for name in CATCH_WEIGHTS if any(stock.has(table, name) for table in stock.tables)]
    return ["weight", *(held[:1] if CATCH_WEIGHTS[0] in held else held)]


def _change(key: str, new: object) -> tuple[str, object]:
    key = key.replace(" ", "").replace("-", "_")
    name = key.removesuffix("*")
    if key in SETTINGS:
        return key, read_setting(key, new)
    if name.rpartition(".")[2] in _COLUMNS:
        return key, Number().read(new, f"The value for {name}")
    if name in SETTINGS:
        raise InputError(f"Only a column can be scaled. Give [[{name}]] a value, with = alone.")
    known = [*SETTINGS, *_COLUMNS]
    raise InputError(f"There is no setting or column {quoted(name)}.{nearest(name, known)}")
