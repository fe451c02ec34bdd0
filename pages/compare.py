"""What if another run is right?"""

from pages.common import controls, shell, state
from pages.parts.compare import runs, views

VIEWS = {
    "overlay": ("Side by side", views.overlay),
    "retrospective": ("Retrospective", views.retrospective),
    "decision": ("Decision table", views.decision),
    "ensemble": ("OFL over runs", views.ensemble),
}

shell.enter()
if base := state.workspace().entry(state.entry().run_of):
    runs.offer_base(state.entry(), base)
else:
    runs.ask_about_base()
    with controls.bar():
        view = controls.choice("View", {name: VIEWS[name][0] for name in VIEWS}, "compare.view")
        runs.choose()
    with shell.answering("simulated_runs"):
        VIEWS[view][1]()
