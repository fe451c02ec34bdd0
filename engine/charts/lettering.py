"""Words on a chart: how much room they take, and where they go so that none covers another."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from engine.charts import theme
from engine.charts.marks import Side

LEADING = 1.25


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
    align: Literal["left", "center", "right"] = "left"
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


@dataclass
class Placer:
    """Places the labels of one panel, each clear of those before it and inside `room`."""

    type: Type
    room: Box
    texts: list[Text] = field(default_factory=list)
    taken: list[Box] = field(default_factory=list)

    def beside(self, text: Text, side: Side, gap: float, *, optional: bool = False) -> None:
        """Put `text` on that side of its point, else on another, else nudge it up or down."""
        sides: list[Side] = [side, "right", "left", "above", "below"]
        choices = [self._moved(text, each, gap) for each in sides[: 1 if side == "center" else 5]]
        if not optional:
            choices += [self._inside(choice) for choice in self._nudged(choices[:3])]
        clear = (choice for choice in choices if self._is_clear(self.type.box(choice)))
        if chosen := next(clear, None if optional else self._inside(choices[0])):
            self.put(chosen)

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

    def _is_clear(self, box: Box) -> bool:
        return self.room.holds(box) and not any(box.overlaps(other) for other in self.taken)

    def _moved(self, text: Text, side: Side, gap: float) -> Text:
        rise = gap + self.type.height(text.text) * 0.42
        if side in ("right", "left"):
            to_right = side == "right"
            x = text.x + gap if to_right else text.x - gap
            return replace(text, x=x, align="left" if to_right else "right")
        y = text.y + {"above": -rise, "below": rise, "center": 0}[side]
        return replace(text, y=y, align="center")

    def _nudged(self, texts: Sequence[Text]) -> Iterator[Text]:
        for lines in (0, -1, 1, -2, 2, -3, 3):
            for text in texts:
                yield replace(text, y=text.y + lines * self.type.size * 1.1)

    def _inside(self, text: Text) -> Text:
        box, room = self.type.box(text), self.room
        across = max(room.left - box.left + 0.1, 0) + min(room.right - box.right - 0.1, 0)
        down = max(room.top - box.top + 0.1, 0) + min(room.bottom - box.bottom - 0.1, 0)
        return replace(text, x=text.x + across, y=text.y + down)
