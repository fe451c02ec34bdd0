"""What goes on the record?"""

from pages.common import controls, shell
from pages.parts import decision
from pages.parts.briefing import (
    current_briefing,
    downloads,
    exhibits_of,
    record_of,
    show_contents,
    title_and_opening,
)

VIEWS = {"contents": "Contents", "preview": "Preview", "record": "Record"}

shell.enter()
briefing = current_briefing()
with controls.bar():
    view = controls.choice("View", VIEWS, "briefing.view")
    title_and_opening(briefing)
    downloads(briefing)

if view == "contents":
    decision.show()
    show_contents(briefing)
elif view == "preview":
    exhibits_of(briefing)
else:
    record_of(briefing)
