import sys
from collections import defaultdict

from tests.published import topics
from tests.support import REFERENCE, ROOT

HEAD = """# Validation

Our numbers beside published ones. The tests assert every row, and `python -m tests.published`
writes this page from the same checks. A tolerance is absolute, and unless a note says otherwise it
allows only for the source's rounding. The suite also checks each method by an independent route,
named on that method's page. No published case with its inputs was found for the Mid-Atlantic P*
ramp, the New England and ICES rules, or rebuilding: those have the independent route alone."""
NOTES = {
    "Rago and Rothschild 2023": "Their Sobol indices carry the sampling error of 2,000 points.",
    "Polacheck, Hilborn and Punt 1993": (
        "These values are second-hand. They lie on the same flat ridge as ours, with a sum of "
        "squares under 0.5% higher, so the tolerance is a few percent."
    ),
    "Pelletier 1990": (
        "The paper prints no catches. Ours were invented to fit its Table 2, so the rows for F "
        "hold by construction, and those for numbers are the test."
    ),
}

if not REFERENCE.is_dir():
    sys.exit("Some checks need the third-party data in ../shared, which is absent.")
rows = defaultdict(list)
for check in (check for topic in topics().values() for check in topic.checks()):
    figures = f"{check.published:,.10g} | {check.ours:,.7g} | {check.tolerance:,.2g}"
    source = "NOAA assessments and bulletins" if check.source.startswith("NOAA") else check.source
    rows[source].append(f"| {check.quantity} | {figures} |")
blocks = [HEAD]
for source, lines in rows.items():
    table = ["| quantity | published | ours | tolerance |", "|---|--:|--:|--:|", *lines]
    blocks += filter(None, [f"## {source}", NOTES.get(source), "\n".join(table)])
(ROOT / "docs" / "validation.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
