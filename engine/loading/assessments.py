"""Parting the files of several assessments by their folders, names or order."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from engine.readers.detection import NO_TABLE, kind_of
from engine.readers.files import File
from engine.readers.headings import plain, slug
from engine.readers.tables.by_year import role_named, without_role
from engine.stock.schema import LAYOUTS

_TABLE_IN_A_NAME = re.compile(
    "|".join([*sorted(LAYOUTS, key=len, reverse=True), "settings", "summary", "^(catch|cpue|se)"]),
    re.IGNORECASE,
)


def assessments_among(files: Sequence[File]) -> tuple[list[list[File]], list[File]]:
    """Each assessment's files, and those that belong to none. No parts if they cannot be told."""
    main = [bool(kind and kind.is_main) for kind in map(kind_of, files)]
    if not any(main):
        main = [_may_be_a_stock(file) for file in files]
    depth = _shared_folders(files)
    short = [replace(f, name="/".join(PurePosixPath(f.name).parts[depth:])) for f in files]
    for labels in _labellings(short):
        parts: dict[Hashable, list[File]] = {
            label: [] for label, is_main in zip(labels, main, strict=True) if is_main
        }
        strays: list[File] = []
        for label, file in zip(labels, short, strict=True):
            parts.get(label, strays).append(file)
        if len(parts) > 1 and not any(map(_is_a_fragment, parts.values())):
            return list(parts.values()), strays
    return [], []


def _may_be_a_stock(file: File) -> bool:
    return plain(file.stem) != "settings" and not file.name.lower().endswith(NO_TABLE)


def _is_a_fragment(files: Sequence[File]) -> bool:
    """One quantity alone is a spare file of a set, and no assessment."""
    kind = kind_of(files[0])
    is_of_a_set = (kind is None or kind.name == "lowestoft") and role_named(files[0].stem)
    return len(files) == 1 and bool(is_of_a_set)


def _shared_folders(files: Sequence[File]) -> int:
    folders = zip(*(PurePosixPath(file.name).parent.parts for file in files), strict=False)
    depth = 0
    for names in folders:
        if len(set(names)) > 1:
            break
        depth += 1
    return depth


def _labellings(files: Sequence[File]) -> Iterator[Sequence[Hashable]]:
    """Ways of labelling each file with its assessment, the surest first."""
    yield [PurePosixPath(file.name).parent.parts[:1] for file in files]
    years = [tuple(re.findall(r"(?:19|20)\d\d", file.stem)) for file in files]
    if all(found or not _may_be_a_stock(file) for found, file in zip(years, files, strict=True)):
        yield years
    yield [slug(_TABLE_IN_A_NAME.sub("", without_role(file.stem))) for file in files]
    # Files of the same names, dropped from one folder and then from another.
    seen: Counter[str] = Counter()
    turns = []
    for file in files:
        turns.append(seen[file.name.lower()])
        seen[file.name.lower()] += 1
    if turns == sorted(turns) and len(set(seen.values())) == 1:
        yield turns
    yield range(len(files))
