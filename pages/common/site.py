"""The dashboard's pages. Their addresses are part of the public interface."""

from typing import NamedTuple


class Page(NamedTuple):
    script: str  # in pages/; also its address, but for the first
    title: str
    question: str


PAGES = (
    Page("stocks", "Stocks and data", "What did you read?"),
    Page("reference_points", "Reference points", "Where are the targets?"),
    Page("why_it_changed", "Why it changed", "Why did they move?"),
    Page("sensitivity", "Sensitivity", "What could move them?"),
    Page("projections", "Projections", "What happens if?"),
    Page("advice", "Catch advice", "How many tonnes?"),
    Page(
        "production_diagnostics",
        "Production diagnostics",
        "Can these data support a production model?",
    ),
    Page("production_models", "Production models", "What do the simpler models say?"),
    Page("vpa", "Catch at age (VPA)", "What do the catches at age imply?"),
    Page("briefing", "Briefing", "What goes on the record?"),
)


def script_path(script: str) -> str:
    return f"pages/{script}.py"
