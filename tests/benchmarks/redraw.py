"""From Enter to the redrawn chart in Chromium, in wall time."""

import sys
from pathlib import Path
from statistics import median

from tests.benchmarks import Row, duration
from tests.benchmarks._clients import wait_until_idle
from tests.browser.driver import Server, Tab, chromium

_EDITS = 15
_WATCH = """() => {
  const drawn = () => document.querySelector(".js-plotly-plot")?.textContent;
  const before = drawn();
  window.taken = new Promise((resolve) => {
    document.addEventListener("keydown", () => {
      const start = performance.now();
      const look = () =>
        drawn() !== before ? resolve(performance.now() - start) : requestAnimationFrame(look);
      look();
    }, { once: true, capture: true });
  });
}"""


class BareServer(Server):
    def command(self):
        options = {
            "server.port": self.port,
            "server.address": "127.0.0.1",
            "server.headless": "true",
        }
        options |= {"runner.postScriptGC": "false", "browser.gatherUsageStats": "false"}
        script = Path(__file__).with_name("_bare_page.py")
        flags = (f"--{name}={value}" for name, value in options.items())
        return [sys.executable, "-m", "streamlit", "run", script, *flags]


def _median_seconds(tab, label, values):
    times = []
    for value in values:
        box = tab.page.get_by_role("textbox", name=label).first
        box.fill(value)
        tab.page.evaluate(_WATCH)
        box.press("Enter")
        times.append(tab.page.evaluate("window.taken") / 1000)
        tab.page.wait_for_timeout(700)
    return median(times[2:])


def rows():
    targets = [f"{0.3 + step / 100:.2f}" for step in range(_EDITS + 3) if step != 10]
    with chromium() as browser:
        with BareServer() as server:
            tab = Tab(browser, server)
            tab.page.goto(server.url)
            tab.page.locator(".gtitle").wait_for()
            bare = _median_seconds(tab, "SPR target", targets)
            tab.context.close()
        with Server(warm_up=True) as server:
            wait_until_idle(server)
            tab = Tab(browser, server)
            timed = {
                "reference points": _median_seconds(
                    tab.visit("/reference_points"), "SPR target", targets
                )
            }
            tab.visit("/why_it_changed").click("What if...")
            timed["the waterfall"] = _median_seconds(tab, "Value", targets)
            tab.escape().click("Reset").visit("/advice").click("What if...")
            timed["catch advice"] = _median_seconds(tab, "Value", targets)
    for page, seconds in timed.items():
        baseline, ratio = f"{duration(bare)}, a bare page with one chart", seconds / bare
        work = f"an edit to the redrawn chart, {page} (wall time)"
        yield Row(work, duration(seconds), baseline, f"{ratio:.1f}x", "within 3x", ratio <= 3)
