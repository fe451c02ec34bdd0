"""Words on a chart: how much room they take, and where they go so that none covers another."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from engine.arrays import Floats
from engine.charts import theme
from engine.charts.marks import Side

LEADING = 1.25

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


@dataclass(frozen=True)
class Type:
    """A size of type. `em` is the mean width of a character, as a share of the size."""

    size: float
    em: float

    def width(self, text: str) -> float:
        return self.size * self.em * max(map(len, text.split("\n")))

    def height(self, text: str) -> float:
        return self.size * LEADING * (text.count("\n") + 1) if text else 0.0

    def wrapped(self, text: str, width: float, most_lines: int = 3) -> str:
        characters = max(int(width / (self.size * self.em) + 1e-6), 4)
        return "\n".join(textwrap.wrap(text, characters, max_lines=most_lines, placeholder="..."))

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
        fallback = None
        for reach in reaches:
            for way in (_SIDES[side], *_AROUND):
                choice = self._inside(self._moved(text, way, reach))
                box = self.type.box(choice)
                if box.holds(Box(text.x, text.y, text.x, text.y)) or self._covers_text(box):
                    continue
                fallback = fallback or (choice, reach)
                if not self._covers_ink(box):
                    self._put_near(text, choice, has_leader=reach > gap)
                    return
        if fallback:
            self._put_near(text, fallback[0], has_leader=fallback[1] > gap)
        elif not optional:
            self.at_tip(text, side, gap)

    def at_tip(self, text: Text, side: Side, gap: float) -> None:
        """Put `text` on that side of its point, whatever else is there."""
        self.put(self._inside(self._moved(text, _SIDES[side], gap)))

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

    def _put_near(self, point: Text, label: Text, *, has_leader: bool) -> None:
        self.put(label)
        if has_leader:
            box = self.taken[-1]
            end = min(max(point.x, box.left), box.right), min(max(point.y, box.top), box.bottom)
            self.leaders.append((point.x, point.y, *end))

    def _covers_text(self, box: Box) -> bool:
        return any(box.overlaps(other) for other in self.taken)

    def _covers_ink(self, box: Box) -> bool:
        x, y = self.ink
        across = (x > box.left - 2) & (x < box.right + 2)
        return bool((across & (y > box.top - 1) & (y < box.bottom + 1)).any())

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
