"""R's binary files (.rda, .RData, .rds), parsed as data. Nothing in them is ever run."""

import bz2
import io
import lzma
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.base import limits
from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.kinds import printable
from engine.readers.files import File

_PACKINGS: dict[bytes, Any] = {
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}  # gzip is undone earlier
_OPENINGS = (b"RDX2\nX\n", b"RDX3\nX\n", b"X\n\0\0\0")


@dataclass(frozen=True)
class RValue:
    """A view of a parsed object that converts only what is asked for."""

    node: Any

    @property
    def kind(self) -> str:
        return str(self.node.info.type.name)

    @property
    def attributes(self) -> dict[str, "RValue"]:
        """Those of an S4 object are its slots."""
        return _pairs(self.node.attributes)

    @property
    def classes(self) -> list[str]:
        return self.texts_of("class")

    @property
    def items(self) -> list["RValue"]:
        return [RValue(item) for item in self.node.value] if self.kind == "VEC" else []

    @property
    def texts(self) -> list[str]:
        return [_text(item) for item in self.node.value] if self.kind == "STR" else []

    @property
    def labels(self) -> list[list[str]]:
        """An array's names along each of its dimensions."""
        names = self.attributes.get("dimnames")
        return [along.texts for along in names.items] if names else []

    @property
    def array(self) -> Floats | None:
        """Numbers in their shape, with NaN for NA."""
        if self.kind not in ("REAL", "INT", "LGL"):
            return None
        values = np.ma.filled(np.ma.asarray(self.node.value).astype(np.float64), np.nan)
        values = np.where(np.isfinite(values), values, np.nan)
        if (dim := self.attributes.get("dim")) is None or dim.kind != "INT":
            return values
        try:
            return values.reshape(np.ma.filled(dim.node.value, 0), order="F")
        except ValueError:
            return None

    def texts_of(self, attribute: str) -> list[str]:
        return found.texts if (found := self.attributes.get(attribute)) else []


def contents(file: File) -> bytes:
    """An R file unpacked within the limit; nothing for any other file."""
    data = file.data
    if unpack := next((how for mark, how in _PACKINGS.items() if data.startswith(mark)), None):
        try:
            with unpack(io.BytesIO(data)) as stream:
                data = stream.read(8)
                data += stream.read(limits.STOCK_BYTES) if data.startswith(_OPENINGS) else b""
        except (OSError, EOFError, lzma.LZMAError):
            if is_named_so(file):
                raise _damaged(file) from None
            return b""
    if len(data) > limits.STOCK_BYTES:
        raise InputError(
            f"{file.name} takes the stock past the limit of {limits.STOCK_BYTES // 2**20} MB after "
            "unpacking. Save only the stock and its reference points."
        )
    return data if data.startswith(_OPENINGS) else b""


def is_named_so(file: File) -> bool:
    return file.name.lower().endswith((".rda", ".rdata", ".rds"))


def mentions(file: File, *words: str) -> bool:
    """Whether any word is one of an R file's strings, as a class's name is, without parsing it."""
    data = contents(file)
    return any(len(word).to_bytes(4) + word.encode() in data for word in words)


def objects_in(file: File) -> dict[str, RValue]:
    """By name. The one object of an .rds takes the file's."""
    data = contents(file)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the file's ending
            top = _parsed(data)
    except InputError:
        raise
    except Exception:  # the parser lets many kinds of error through
        raise _damaged(file) from None
    return _pairs(top) if data.startswith(b"RD") else {file.stem: RValue(top)}


def _parsed(data: bytes) -> Any:
    from rdata import parser  # slow to import

    expanded = 0.0

    def bounded(expand: Any) -> Any:
        def run_of_numbers(state: Any) -> Any:
            nonlocal expanded
            expanded += abs(state.value[0])  # a few bytes can claim any length
            limits.within(expanded, limits.ROWS, "values in runs of numbers")
            return expand(state)

        return run_of_numbers

    expanders = {
        name: bounded(expand) if name.startswith(b"compact") else expand
        for name, expand in parser.DEFAULT_ALTREP_MAP.items()
    }
    return parser.parse_data(data, altrep_constructor_dict=expanders).object


def _pairs(node: Any) -> dict[str, RValue]:
    found = {}
    while node is not None and node.info.type.name == "LIST":
        if node.tag is not None:
            symbol = node.tag.referenced_object or node.tag
            found[_text(symbol.value)] = RValue(node.value[0])
        node = node.value[1]
    return found


def _text(node: Any) -> str:
    value = getattr(node, "value", None)
    return printable(value.decode(errors="replace")) if isinstance(value, bytes) else ""


def _damaged(file: File) -> InputError:
    return InputError(
        f"{file.name} cannot be read: it is damaged, ends early or holds more than data. Save "
        "the stock's own objects again, alone, with save or saveRDS."
    )
