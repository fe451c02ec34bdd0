"""Words on a chart: how much room they take, and where they go so that none covers another."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from engine.base.arrays import Floats
from engine.charts import theme
from engine.charts.marks import Side

LEADING = 1.25

_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:t|kg)\b)")

Align = Literal["left", "center", "right"]


class Box(NamedTuple):
    """Pixels from the top left corner of the figure."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def overlaps(self, other: "Box") -> bool:
        apart_across = self.right <= other.left or other.right <= self.left
        return not (apart_across or self.bottom <= other.top or other.bottom <= self.top)

    def holds(self, other: "Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.top <= other.top and other.bottom <= self.bottom


@dataclass(frozen=True)
class Text:
    """Lines of text centred on `y`, and set against `x` by `align`."""

    x: float
    y: float
    text: str
    size: float
    align: Align = "left"
    color: str = theme.DARK
    bold: bool = False


def _length(line: str) -> float:
    """In characters of mean width, which allows for a few capitals but not for an acronym."""
    return len(line) * (1.3 if line.isupper() and line.isalpha() else 1)


@dataclass(frozen=True)
class Type:
    """A size of type. `em` is the mean width of a character, as a share of the size."""

    size: float
    em: float

    def width(self, text: str) -> float:
        return self.size * self.em * max(map(_length, text.split("\n")))

    def height(self, text: str) -> float:
        return self.size * LEADING * (text.count("\n") + 1) if text else 0.0

    def wrapped(self, text: str, width: float, most_lines: int = 3) -> str:
        characters = max(int(width / (self.size * self.em) + 1e-6), 4)
        tied = _BEFORE_UNIT.sub("\0", text)  # a figure keeps its unit on its line
        lines = textwrap.wrap(tied, characters, max_lines=most_lines, placeholder="...")
        return "\n".join(lines).replace("\0", " ")

    def shortened(self, text: str, width: float) -> str:
        """On one line, without its middle if need be: its end often tells it from another."""
        characters = max(int(width / (self.size * self.em) + 1e-6), 8)
        if len(text) <= characters:
            return text
        head = characters // 3
        return f"{text[:head].rstrip()}\u2026{text[head + 1 - characters :].lstrip()}"

    def box(self, text: Text) -> Box:
        width, height = self.width(text.text), self.height(text.text) * 0.84
        left = text.x - width * {"left": 0, "center": 0.5, "right": 1}[text.align]
        return Box(left, text.y - height / 2, left + width, text.y + height / 2)


Leader = tuple[float, float, float, float]  # from a point's x and y to its label's

# Across and down from the point. Corners come after sides, as they are less plain to read.
_SIDES = {"right": (1, 0), "left": (-1, 0), "above": (0, -1), "below": (0, 1), "center": (0, 0)}
_AROUND = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
_ALIGN: dict[int, Align] = {1: "left", 0: "center", -1: "right"}


@dataclass
class Placer:
    """Places the labels of one panel, each clear of those before it and inside `room`."""

    type: Type
    room: Box
    ink: Floats  # [2, n]: pixels on the panel's lines and points, which labels try to keep off
    texts: list[Text] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    taken: list[Box] = field(default_factory=list)

    def beside(self, text: Text, side: Side, gap: float, *, optional: bool = False) -> None:
        """Put `text` on that side of its point, else on another, else further off on a leader."""
        if side == "center":
            self.put(self._inside(replace(text, align="center")))
            return
        reaches = [gap] if optional else [gap + lines * self.type.size for lines in (0, 1.2, 2.6)]
        # An edge of the room can push a label back over its own point.
        half, tried = 0.69 * gap, []
        dot = Box(text.x - half, text.y - half, text.x + half, text.y + half)
        for reach in reaches:
            for way in (_SIDES[side], *_AROUND):
                choice = self._inside(self._moved(text, way, reach))
                box = self.type.box(choice)
                if box.overlaps(dot) or self._covers_text(box):
                    continue
                if not (ink := self._ink_under(box)):
                    self._put_near(text, choice, has_leader=reach > gap)
                    return
                tried.append((reach, ink, choice))
        if tried:
            reach, _, choice = min(tried, key=lambda each: each[:2])
            self._put_near(text, choice, has_leader=reach > gap)
        elif not optional:
            self.at_tip(text, side, gap)

    def at_tip(self, text: Text, side: Side, gap: float) -> None:
        """Put `text` on that side of its point, whatever else is there."""
        self.put(self._inside(self._moved(text, _SIDES[side], gap)))

    def along(self, text: Text, span: Box, sides: Sequence[Side], gap: float) -> None:
        """Put `text` against an upright line at its x: at an end if it can be, and never adrift."""
        choices = []
        for lines in (text.text, text.text.replace(" ", "\n", 1)):
            half = self.type.height(lines) / 2
            for share in (0, 1, 0.15, 0.85, 0.3, 0.7, 0.5):
                y = span.top + half + share * (span.height - 2 * half)
                at = replace(text, text=lines, y=y)
                choices += [self._moved(at, _SIDES[side], gap) for side in sides]
        self._put_clearest(choices, self.room)

    def within(self, text: Text, area: Box, gap: float) -> None:
        """Put `text` in the clearest part of `area`, as near as it can be to its own corner."""
        edges: list[tuple[float, Align]] = [(area.left + gap, "left"), (area.right - gap, "right")]
        edges.sort(key=lambda edge: abs(edge[0] - text.x))
        edges.append(((area.left + area.right) / 2, "center"))
        choices = []
        for lines in (text.text, text.text.replace("\n", " ")):
            half = min(self.type.height(lines) / 2 + gap / 3, area.height / 2)
            levels = sorted((area.top + half, area.bottom - half), key=lambda y: abs(y - text.y))
            choices += [
                replace(text, x=x, y=y, text=lines, align=align)
                for x, align in edges
                for y in (*levels, sum(levels) / 2)
            ]
        self._put_clearest(choices, area)

    def stack(self, texts: Sequence[Text]) -> None:
        """Put labels that stand in one column as near their heights as they can be."""
        texts = sorted(texts, key=lambda text: text.y)
        halves = [self.type.height(text.text) * 0.46 for text in texts]
        heights, edge = [], self.room.top
        for text, half in zip(texts, halves, strict=True):
            heights.append(max(text.y, edge + half))
            edge = heights[-1] + half
        edge = self.room.bottom
        for at in reversed(range(len(texts))):
            y = min(heights[at], edge - halves[at])
            edge = y - halves[at]
            self.put(replace(texts[at], y=y))

    def put(self, text: Text) -> None:
        self.texts.append(text)
        self.taken.append(self.type.box(text))

    def _put_clearest(self, choices: Sequence[Text], area: Box) -> None:
        """Of choices that are equally clear, the first."""

        def faults(choice: Text) -> tuple[bool, bool, int]:
            box = self.type.box(choice)
            return self._covers_text(box), not area.holds(box), self._ink_under(box)

        self.put(self._inside(min(choices, key=faults)))

    def _put_near(self, point: Text, label: Text, *, has_leader: bool) -> None:
        self.put(label)
        if has_leader:
            box = self.taken[-1]
            end = min(max(point.x, box.left), box.right), min(max(point.y, box.top), box.bottom)
            self.leaders.append((point.x, point.y, *end))

    def _covers_text(self, box: Box) -> bool:
        return any(box.overlaps(other) for other in self.taken)

    def _ink_under(self, box: Box) -> int:
        x, y = self.ink
        across = (x > box.left - 2) & (x < box.right + 2)
        return int((across & (y > box.top - 1) & (y < box.bottom + 1)).sum())

    def _moved(self, text: Text, way: tuple[int, int], gap: float) -> Text:
        across, down = way
        gap *= 0.7 if across and down else 1
        y = text.y + down * (gap + self.type.height(text.text) * 0.42)
        return replace(text, x=text.x + across * gap, y=y, align=_ALIGN[across])

    def _inside(self, text: Text) -> Text:
        box, room = self.type.box(text), self.room
        across = max(room.left - box.left + 0.1, 0) + min(room.right - box.right - 0.1, 0)
        down = max(room.top - box.top + 0.1, 0) + min(room.bottom - box.bottom - 0.1, 0)
        return replace(text, x=text.x + across, y=text.y + down)
