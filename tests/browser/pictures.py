"""Retake the manual's pictures: python -m tests.browser.pictures"""

from tests.browser.driver import dashboard
from tests.support import ROOT, SAMPLES

FOLDER = ROOT / "docs" / "pictures"


def take(tab, name):
    path = FOLDER / f"{name}.png"
    tab.page.mouse.move(640, 5)
    tab.page.evaluate("document.activeElement.blur()")
    tab.settle().shot(path)
    print(name, "|", tab.title() if tab.page.locator(".gtitle").count() else "")


if __name__ == "__main__":
    with dashboard(*sorted(SAMPLES.glob("simulated_plaice_20*"))) as user:
        take(user.visit(), "stocks")
        take(user.go("Why it changed"), "why_it_changed")
        take(user.go("Catch advice"), "advice")
        take(user.what_if("Natural mortality", 0.25), "what_if")
        take(user.click("Reset").go("Catch options"), "catch_options")
        take(user.go("Strategies").click("Trade-off"), "strategies")
        take(user.go("Briefing"), "briefing")
    with dashboard(SAMPLES / "simulated_official") as user:
        take(user.visit("/advice"), "official")
