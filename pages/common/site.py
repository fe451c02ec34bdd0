"""The dashboard's pages. Their addresses are part of the public interface."""

from typing import NamedTuple

from engine.stock.stock import NOT_REFITTED, RECOMPUTED


class Page(NamedTuple):
    script: str  # in pages/; also its address, but for the first
    title: str
    question: str
    after_edits: str = NOT_REFITTED  # what its figures then are


# In the order of a meeting.
GROUPS = {
    "The assessment": (
        Page("stocks", "Stocks and data", "Are these your assessment's numbers?"),
        Page("reference_points", "Reference points", "Where are the targets?"),
        Page("why_it_changed", "Why it changed", "Why did the limit and the targets move?"),
        Page("trends", "Through time", "When did the targets move?"),
    ),
    "The decision": (
        Page("advice", "Catch advice", "How many tonnes?"),
        Page("catch_options", "Catch options", "What if we catch X?"),
        Page("projections", "Projections", "What happens later?"),
        Page("briefing", "Briefing", "What goes on the record?"),
    ),
    "How sure": (
        Page("sensitivity", "Sensitivity", "What could move the answer?"),
        Page("compare", "Other runs", "What if another run is right?"),
        Page("strategies", "Strategies", "Which F and which rule hold up against error?"),
    ),
    "Cross-checks": (
        Page(
            "production_diagnostics",
            "Production diagnostics",
            "Can these data support a production model?",
        ),
        Page("production_models", "Production models", "What do the simpler models say?"),
        Page("vpa", "Catch at age (VPA)", "What do the catches at age imply?", RECOMPUTED),
    ),
}
PAGES = tuple(page for pages in GROUPS.values() for page in pages)


def script_path(script: str) -> str:
    return f"pages/{script}.py"
