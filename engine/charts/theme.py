"""Colours, names and sizes that every chart shares. Sizes are pixels on a 1920 x 1080 screen."""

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
_GROUPS = {
    "weight": ("Weight", BLUE),
    "catch_weight": ("Catch weight", BLUE),
    "selectivity": ("Selectivity", ORANGE),
    "maturity": ("Maturity", GREEN),
    "natural_mortality": ("Natural mortality", PINK),
    "f": ("Fishing mortality", VERMILION),
    "f_before_spawning": ("F before spawning", VERMILION),
    "m_before_spawning": ("M before spawning", PINK),
    "mean_recruitment": ("Recruitment", SKY),
    "recruitment_shares": ("Regions' recruits", SKY),
    "numbers": ("Numbers at age", SKY),
    "catch": ("Catch", VERMILION),
    "current_catch": ("Assumed catch", VERMILION),
    "terminal_f": ("Terminal F", VERMILION),
    "fleet_shares": ("Fleet shares", VERMILION),
    "female_fraction": ("Female fraction", GREEN),
    "spr_target": ("SPR target", GREY),
    "f_rebuild": ("Rebuilding cap", GREY),
}


def group_label(group: str) -> str:
    return _GROUPS[group][0] if group in _GROUPS else group.replace("_", " ").capitalize()


def group_color(group: str) -> str:
    return _GROUPS[group][1] if group in _GROUPS else GREY


def series_color(position: int) -> str:
    return SERIES[position % len(SERIES)]
