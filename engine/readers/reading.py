"""What a format declares, what its reader is told, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine.base.errors import InputError, quoted
from engine.readers.files import File
from engine.readers.text.grids import Grid
from engine.stock.table import Table


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    average_years: int | None = None
    selectivity_years: int | None = None
    plus_age: int | None = None
    select: Mapping[str, str] = field(default_factory=dict)  # heading -> the value to keep
    column: Mapping[str, str] = field(default_factory=dict)  # heading -> our name; "" leaves it out


class StatedUnit(NamedTuple):
    """A column whose heading gave its unit. The table holds it in kg, thousands or t."""

    table: str
    column: str
    size: float  # of the unit as written, in those
    place: str  # the file and the heading
    said: str  # the warning of its conversion, if there was one


@dataclass(kw_only=True)
class Reading:
    format: str = "table"
    title: str = ""  # better than the file's name, if the files say what they are
    tables: dict[str, Table] = field(default_factory=dict)
    derived: dict[str, Any] = field(default_factory=dict)  # settings that the reader worked out
    settings: dict[str, Any] = field(default_factory=dict)  # the settings table, which beats those
    official: dict[str, Any] = field(default_factory=dict)
    recomputed: dict[str, Any] = field(default_factory=dict)
    benchmark: Any = None  # what it takes to work out the program's own reference points again
    catch_shares: dict[str, float] = field(default_factory=dict)  # by fleet, to be turned into F
    units: list[StatedUnit] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)  # what it inferred of the forecast


class SameTableTwiceError(InputError):
    """The files hold more than one assessment."""


class HeadingsInDoubtError(InputError):
    """Several columns could be one of ours, and the user has to map one of `headings`."""

    def __init__(self, message: str, headings: Sequence[str]) -> None:
        super().__init__(message)
        self.headings = list(headings)


class ChoiceNeededError(InputError):
    """Rows repeat, and `column` tells them apart: one of `values` has to be selected."""

    def __init__(
        self, place: str, keys: str, column: str, values: Sequence[str], otherwise: str = ""
    ) -> None:
        super().__init__(
            f"{place} has several rows for {keys}, told apart by the column {column}. Keep one "
            f"set with [[--select]] {column}=VALUE, such as {quoted(values[0])} or "
            f"{quoted(values[1])}.{otherwise}"
        )
        self.column = column
        self.values = list(values)


def pairs(items: Sequence[str], option: str) -> dict[str, str]:
    """Options of the form A=B, as a mapping."""
    for item in items:
        if "=" not in item:
            raise InputError(f"--{option} needs two parts joined by =, but got {quoted(item)}.")
    return {a.strip(): b.strip() for a, _, b in (item.partition("=") for item in items)}


class FileKind(NamedTuple):
    """One of a program's files, told by its contents."""

    name: str
    holds: Callable[[File, str], object]  # of the file, and its first lines
    is_main: bool = True  # it makes a stock by itself
    may_repeat: bool = False
    if_alone: str = ""  # what to say of it, where nothing else can be read


@dataclass(frozen=True)
class Sources:
    """What a reader is handed."""

    files: Mapping[str, Sequence[File]]  # by the name of their kind
    grids: Sequence[Grid]  # those that its format claims

    def first(self, kind: str) -> File | None:
        return next(iter(self.files.get(kind, ())), None)


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    read: Callable[[Sources, ReadOptions, Reading], None]
    kinds: tuple[FileKind, ...] = ()  # that mark the format, or go with it
    borrows: tuple[FileKind, ...] = ()  # of another format's, or told only loosely
    ignores: tuple[FileKind, ...] = ()  # recognised only so as to say why they are not read
    # The grids that it reads. A format without `kinds` applies where it claims any.
    claims: Callable[[Sequence[Grid], ReadOptions], Sequence[Grid]] = lambda grids, options: ()
    is_by_year: bool = False  # its schedules can be averaged and folded
