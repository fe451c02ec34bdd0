"""Retake the manual's pictures: python -m tests.browser.pictures"""

from tests.browser.driver import dashboard
from tests.support import ROOT

FOLDER = ROOT / "docs" / "pictures"


def take(tab, name):
    path = FOLDER / f"{name}.png"
    tab.page.mouse.move(640, 5)
    tab.page.evaluate("document.activeElement.blur()")
    tab.settle().shot(path)
    print(name, "|", tab.title() if tab.page.locator(".gtitle").count() else "")


if __name__ == "__main__":
    with dashboard() as user:
        take(user.visit(), "stocks")
        take(user.go("Reference points"), "reference_points")
        take(user.go("Why it changed"), "why_it_changed")
        take(user.go("Sensitivity"), "sensitivity")
        take(user.go("Catch advice"), "advice")
        take(user.what_if("Natural mortality", 0.2), "what_if")
        take(user.click("Reset").go("Projections"), "projections")
        take(user.go("Briefing"), "briefing")
