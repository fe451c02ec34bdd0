"""From Enter to the finished page in Chromium, in wall time."""

import gzip
import math
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from tests.benchmarks import Row, duration
from tests.benchmarks._clients import wait_until_idle
from tests.browser.driver import ScriptServer, Server, Tab, chromium
from tests.support import SHARED

_BARE = Path(__file__).with_name("_bare_page.py")
_EDITS, _UNCOUNTED = 21, 4
_WATCH = """() => {
  const drawn = () => document.querySelector(".js-plotly-plot")?.textContent;
  const before = drawn();
  const isNew = () => drawn() && drawn() !== before;  // a blank between the two does not count
  const isIdle = () => document.querySelector('[data-test-script-state="notRunning"]');
  const until = (holds) => new Promise((resolve) => {
    const look = () => holds() ? resolve(performance.now()) : requestAnimationFrame(look);
    look();
  });
  window.taken = new Promise((resolve) => {
    document.addEventListener("keydown", async () => {
      const start = performance.now();
      await until(isNew);
      resolve(await until(isIdle) - start);
    }, { once: true, capture: true });
  });
}"""


def _seconds(tab, label, value):
    box = tab.page.get_by_role("textbox", name=label).first
    box.fill(value)
    tab.page.wait_for_timeout(150)
    tab.page.evaluate(_WATCH)
    box.press("Enter")
    taken = tab.page.evaluate("window.taken") / 1000
    tab.page.wait_for_timeout(400)
    return taken


def _row(page, tab, label, bare, most=4):
    """Ours and the baseline take turns, so that both meet the same load on the machine."""
    values = [f"{0.21 + step / 100:.2f}" for step in range(_UNCOUNTED + _EDITS)]
    turns = [(_seconds(tab, label, v), _seconds(bare, "SPR target", v)) for v in values]
    ours, theirs = map(median, zip(*turns[_UNCOUNTED:], strict=True))
    baseline, ratio = f"{duration(theirs)}, a bare page with one chart", ours / theirs
    work = f"an edit to the finished page, {page} (wall time)"
    target = f"within {most}x" if most < math.inf else "under 1 s"
    return Row(work, duration(ours), baseline, f"{ratio:.1f}x", target, ratio <= most and ours < 1)


def _pair():
    """A real pair of Stock Synthesis reports, if there is one."""
    folders = [SHARED / f"corpus/ss3/flathead_sole_{year}" for year in (2020, 2024)]
    return folders if folders[0].exists() else []


def rows():
    with (
        chromium() as browser,
        ScriptServer(_BARE) as baseline,
        Server(*_pair(), warm_up=True) as server,
    ):
        wait_until_idle(server)
        bare, tab = Tab(browser, baseline), Tab(browser, server)
        bare.page.goto(baseline.url)
        bare.page.locator(".gtitle").wait_for()
        tab.visit("/why_it_changed").click("What if...")
        yield _row("the waterfall", tab, "Value", bare)
        tab.escape().click("Reset")
        yield _row("reference points", tab.visit("/reference_points"), "SPR target", bare)
        tab.click("Reset").visit("/advice").choose("Rule", "Mid-Atlantic")
        yield _row("catch advice", tab, "CV of the OFL", bare)
        tab.visit("/why_it_changed").click("What if...")
        yield _row("the story of the ABC", tab, "Value", bare, most=math.inf)
        yield from _upload(browser, server)


def _upload(browser, server):
    if not (packed := SHARED / "corpus/ss3/black_rockfish_2023/Report.sso.gz").exists():
        return
    times = []
    with TemporaryDirectory() as folder:
        # From disk, as a user's is: bytes would first cross Playwright's own slow channel.
        file = Path(folder, "Report.sso")
        file.write_bytes(gzip.decompress(packed.read_bytes()))
        for _ in range(3):
            tab = Tab(browser, server).visit()
            began = time.perf_counter()
            tab.page.locator('input[type="file"]').first.set_input_files(file)
            tab.page.wait_for_function("document.body.innerText.includes('we match all 143')")
            times.append(time.perf_counter() - began)
            tab.context.close()
    work = "a 4 MB report, from upload to its checked table (wall time)"
    yield Row(work, duration(median(times)), "", "", "under 2 s", median(times) < 2)
