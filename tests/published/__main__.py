import sys

from tests.published import topics
from tests.support import REFERENCE, ROOT

HEAD = """# Validation

Our numbers beside published ones. The tests assert every row, and `python -m tests.published`
writes this page from the same checks. A tolerance is absolute, and is mostly the source's rounding.
The suite also checks each method by an independent route, named on that method's page.
"""

if not REFERENCE.is_dir():
    sys.exit("Some checks need the third-party data in ../shared, which is absent.")
lines, source = [HEAD.rstrip()], None
for check in (check for topic in topics().values() for check in topic.checks()):
    if check.source != source:
        source = check.source
        lines += [
            "",
            f"## {source}",
            "",
            "| quantity | published | ours | tolerance |",
            "|---|--:|--:|--:|",
        ]
    figures = f"{check.published:,.10g} | {check.ours:,.7g} | {check.tolerance:,.2g}"
    lines.append(f"| {check.quantity} | {figures} |")
(ROOT / "docs" / "validation.md").write_text("\n".join(lines) + "\n", encoding="utf-8")
