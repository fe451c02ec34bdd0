"""What goes on the record?"""

from pages.common import controls, shell
from pages.parts import decision
from pages.parts.briefing import cover, listing, preview
from pages.parts.briefing.making import current_briefing, downloads

VIEWS = {"contents": "Contents", "preview": "Preview", "record": "Record"}

shell.enter()
briefing = current_briefing()
with controls.bar():
    view = controls.choice("View", VIEWS, "briefing.view")
    cover.title_and_opening(briefing)
    downloads(briefing)

if view == "contents":
    decision.show()
    listing.show(briefing)
elif view == "preview":
    preview.exhibits_of(briefing)
else:
    preview.record_of(briefing)
