"""Files in memory: gathered from paths, unpacked within the limits, and decoded."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from charset_normalizer import from_bytes

from engine.base import limits
from engine.base.errors import InputError, quoted
from engine.base.kinds import printable

_DEPTH = 3  # archives within archives
# Left to itself, the library takes Danish cp1252 for a Central European page.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True, eq=False)
class File:
    name: str  # with its folders, from the one that was handed over
    data: bytes

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name.removesuffix(".gz")).stem

    @cached_property
    def text(self) -> str | None:
        """The contents with plain line ends, or None if they are not text."""
        found = from_bytes(self.data, cp_isolation=_ENCODINGS, threshold=1)
        # It would rank cp1252 first for a table of figures whose only sign is a true minus.
        as_utf_8 = (each for each in found if each.encoding == "utf_8" and b"\0" not in each.raw)
        best = next(as_utf_8, None) or found.best()
        if best is None or "\x00" in (text := str(best).rstrip("\x00\x1a").lstrip("\ufeff")):
            return None
        return text.replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK") and b"xl/workbook.xml" in self.data


def gathered(paths: Iterable[str | os.PathLike[str]]) -> list[File]:
    """The files at these paths, and in these folders."""
    found: list[tuple[str, Path]] = []
    try:
        for path in map(Path, paths):
            if not path.is_dir():
                found.append((path.name, path))
                continue
            for inside in path.rglob("*"):
                name = inside.relative_to(path).as_posix()
                if inside.is_file() and not _is_litter(name):
                    found.append((f"{path.resolve().name}/{name}", inside))
                    limits.within(len(found), limits.FILES, f"files in {path}")
            if not found:
                raise InputError(
                    f"The folder {path} holds no files. Choose one with a stock in it."
                )
        budget = _Budget()
        return [File(printable(name), budget.read(name, path)) for name, path in sorted(found)]
    except OSError as error:
        raise InputError(
            f"Cannot read {error.filename}: {error.strerror}. Check the path."
        ) from None


def unpacked(files: Iterable[File]) -> list[File]:
    """`files`, with each zip or gzip replaced by its contents."""
    budget = _Budget()
    return [inner for file in files for inner in _contents(file, budget, _DEPTH)]


@dataclass
class _Budget:
    bytes_left: int = limits.STOCK_BYTES
    files: int = 0

    def spend(self, name: str, size: int) -> None:
        self.files += 1
        limits.within(self.files, limits.FILES, f"files, counting up to {name}")
        self.check(name, size)
        self.bytes_left -= size

    def check(self, name: str, size: int) -> None:
        if size > self.bytes_left:
            raise InputError(
                f"{name} takes the stock past the limit of {limits.STOCK_BYTES // 2**20} MB after "
                "unpacking. Hand over only the files of one assessment."
            )

    def read(self, name: str, path: Path) -> bytes:
        self.check(name, path.stat().st_size)
        with path.open("rb") as stream:
            return self.take(name, stream)

    def take(self, name: str, stream: io.BufferedIOBase) -> bytes:
        """Read in pieces, since the size that an archive declares may be false."""
        whole = io.BytesIO()
        while piece := stream.read(2**20):
            whole.write(piece)
            self.check(name, whole.tell())
        self.spend(name, whole.tell())
        return whole.getvalue()


def _contents(file: File, budget: _Budget, depth: int) -> Iterator[File]:
    is_zip, is_gzip = file.data.startswith(b"PK\x03\x04"), file.data.startswith(b"\x1f\x8b")
    if not (is_zip or is_gzip):
        if depth == _DEPTH:
            budget.spend(file.name, len(file.data))
        yield file
        return
    if depth == 0:
        raise InputError(f"{file.name} is packed too many archives deep. Unpack it first.")
    try:
        if is_gzip:
            with gzip.GzipFile(fileobj=io.BytesIO(file.data)) as stream:
                inside = [File(file.name.removesuffix(".gz"), budget.take(file.name, stream))]
        else:
            inside = _members(file, budget)
    except InputError:
        raise
    except ARCHIVE_ERRORS:
        raise InputError(
            f"{file.name} cannot be unpacked: it is damaged, ends early or has a password. "
            "Save it again."
        ) from None
    if is_zip and not inside:
        yield file
    for member in inside:
        yield from _contents(member, budget, depth - 1)


def _members(file: File, budget: _Budget) -> list[File]:
    """A zip's files; none for an office document, which stays whole once its size is checked."""
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        budget.check(file.name, sum(member.file_size for member in archive.infolist()))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            budget.spend(file.name, sum(member.file_size for member in archive.infolist()))
            return []
        members = []
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            name = printable(member.filename.replace("\\", "/"))
            if name.startswith("/") or name[1:2] == ":" or ".." in name.split("/"):
                raise InputError(
                    f"{file.name} names a path outside itself, {quoted(name)}. Zip the files anew."
                )
            if not name.endswith("/") and not _is_litter(name):
                with archive.open(member) as stream:
                    data = budget.take(file.name, stream)  # type: ignore[arg-type]
                members.append(File(f"{file.name}/{name}", data))
    if not members:
        raise InputError(f"{file.name} is empty. Zip the stock's files and try again.")
    return members


def _is_litter(name: str) -> bool:
    """What operating systems and editors leave beside a user's files."""
    parts = PurePosixPath(name).parts
    return any(
        part.startswith((".", "~$")) or part in ("__MACOSX", "Thumbs.db", "desktop.ini")
        for part in parts
    )
