"""Colours, names and sizes that every chart shares. Sizes are pixels on a 1920 x 1080 screen."""

from engine.stock.inputs import INPUTS

# Okabe and Ito's hues, which stay apart for colour-blind viewers.
BLUE, ORANGE, GREEN, PINK, VERMILION, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#56B4E9",
)
DARK, GREY, MUTED, GRID, WHITE = "#333333", "#CCCCCC", "#666666", "#E8E8E8", "#FFFFFF"
INNER_BAND, OUTER_BAND = "#8FAFC4", "#CFDDE6"
SERIES = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, MUTED)  # for things that are not input groups
SEQUENTIAL = ("#F7FBFF", "#9ECAE1", "#3182BD", "#08306B")

TITLE_SIZE, LABEL_SIZE, FOOTER_SIZE = 32, 24, 18
MAIN_LINE, THIN_LINE = 4, 2
WIDTH, HEIGHT = 1440, 720

# A group of inputs keeps its colour on every page; further groups borrow by kind.
_COLORS = {
    **dict.fromkeys(("f", "catch", "current_catch", "terminal_f"), VERMILION),
    **dict.fromkeys(("mean_recruitment", "numbers"), SKY),
    "weight": BLUE,
    "selectivity": ORANGE,
    "maturity": GREEN,
    "natural_mortality": PINK,
}
_LABELS = {name: each.label for name, each in INPUTS.items()} | {
    "numbers": "Numbers at age",
    "current_catch": "Assumed catch",
    "terminal_f": "Terminal F",
    "f_rebuild": "Rebuilding cap",
}


def group_label(group: str) -> str:
    return _LABELS.get(group) or group.replace("_", " ").capitalize()


def group_color(group: str) -> str:
    declared = INPUTS.get(group)
    return _COLORS.get(declared.colored_as or declared.group if declared else group, GREY)


def series_color(position: int) -> str:
    return SERIES[position % len(SERIES)]
