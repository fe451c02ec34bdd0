"""A dashboard server on loopback, and a Chromium tab that uses it as a person would.

To look at a page:  python -m tests.browser.driver /reference_points picture.png
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from playwright.sync_api import expect, sync_playwright

from engine.cli.serve import STREAMLIT_OPTIONS
from run import BROWSERS
from tests.support import ROOT

PATIENCE = 120_000  # ms: the first visit to a page may have to wait for the compiler
INSTALLED = os.environ.get("YEARCLASS_COMMAND")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_SETTLED = """() => {
  const app = document.querySelector('[data-testid="stApp"]');
  if (document.querySelector('[data-testid="stException"]')) return true;
  const busy = !app || app.dataset.testScriptState !== "notRunning"
    || !document.querySelector(".yc-heading")
    || document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
    || [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
      .some((chart) => !chart.querySelector(".gtitle"));
  if (busy || !window.quietSince) window.quietSince = performance.now();
  return performance.now() - window.quietSince > 300;
}"""

expect.set_options(timeout=60_000)


class Server:
    """`yearclass serve`. YEARCLASS_COMMAND names an installed command to test instead."""

    def __init__(self, *arguments, warm_up=False):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.arguments = [*map(str, arguments), "--port", str(self.port), "--no-browser"]
        self.environment = os.environ | ({} if warm_up else {"YEARCLASS_NO_WARM_UP": "1"})
        self.folder = Path(tempfile.mkdtemp(prefix="yearclass-server-"))

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        print(self.log(), end="")
        shutil.rmtree(self.folder, ignore_errors=True)

    def command(self):
        return [
            *([INSTALLED] if INSTALLED else [sys.executable, "-m", "engine"]),
            "serve",
            *self.arguments,
        ]

    def start_in(self):
        return self.folder if INSTALLED else ROOT

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                self.command(),
                cwd=self.start_in(),
                env=self.environment,
                stdout=subprocess.DEVNULL,
                stderr=log,
            )
        for _ in range(900):
            try:
                build_opener(ProxyHandler({})).open(f"{self.url}/_stcore/health", timeout=5).close()
                return
            except OSError:
                assert self.process.poll() is None, self.log()
                time.sleep(0.2)
        self.stop()
        raise TimeoutError("The server did not start.")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def log(self):
        return (self.folder / "log").read_text(errors="replace")


class ScriptServer(Server):
    """Another Streamlit script, served with the dashboard's options."""

    def __init__(self, script):
        super().__init__()
        self.script = script

    def command(self):
        options = STREAMLIT_OPTIONS | {
            "server.port": self.port,
            "server.address": "127.0.0.1",
            "server.headless": "true",
        }
        flags = (f"--{name}={value}" for name, value in options.items())
        return [sys.executable, "-m", "streamlit", "run", self.script, *flags]

    def start_in(self):
        return ROOT


def _found():
    installed = filter(None, map(shutil.which, BROWSERS))
    return os.environ.get("YEARCLASS_BROWSER") or next(installed, None)


@contextmanager
def chromium():
    """Chromium from PATH or YEARCLASS_BROWSER, else Playwright's own."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=_found(), args=_QUIET)
        yield browser
        browser.close()


class Tab:
    """One user. Every action waits until the page has settled."""

    def __init__(self, browser, server, width=1280, height=720, profile=None):
        self.url, self.outside = server.url, []
        viewport = {"width": width, "height": height}
        if profile:  # a browser of its own, which keeps its storage in that folder
            launch = browser.browser_type.launch_persistent_context
            self.context = launch(profile, executable_path=_found(), args=_QUIET, viewport=viewport)
        else:
            self.context = browser.new_context(viewport=viewport)
        self.context.set_default_timeout(PATIENCE)
        self.context.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), self._refuse)
        self.page = self.context.new_page()

    def _refuse(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def settle(self):
        self.page.evaluate("window.quietSince = 0")
        self.page.wait_for_function(_SETTLED, polling=50)
        assert not self.page.locator('[data-testid="stException"]').count(), self.text()
        assert "a fault of its own" not in self.text()
        return self

    def visit(self, address="/"):
        self.page.goto(self.url + address)
        return self.settle()

    def go(self, title):
        """Follow the menu."""
        self.page.get_by_test_id("stSidebarNavLink").filter(has_text=title).first.click()
        return self.settle()

    def click(self, name, nth=0):
        """A button, or one of a row of choices."""
        if name in ("Undo", "Redo"):  # these go on to name their step
            name = re.compile(f"^{name}")
        buttons = self.page.get_by_role("button", name=name, exact=True)
        buttons.or_(self.page.get_by_role("radio", name=name, exact=True)).nth(nth).click()
        return self.settle()

    def toggle(self, label):
        self.page.locator("label").filter(has_text=label).first.click()
        return self.settle()

    def type(self, label, text):
        box = self.page.get_by_role("textbox", name=label).first
        box.fill(str(text))
        box.press("Enter")
        return self.settle()

    def choose(self, label, option):
        """From a menu."""
        box = self.page.get_by_role("combobox", name=label).first
        wanted = self.page.get_by_role("option", name=option, exact=True)
        box.click()
        self.page.get_by_role("option").first.wait_for()
        if not wanted.count():  # a long menu draws only the options in view
            box.fill(option)
        wanted.click(timeout=20_000)
        return self.settle()

    def escape(self):
        """Close a popover."""
        self.page.keyboard.press("Escape")
        return self

    def upload(self, *paths):
        box = self.page.locator('input[type="file"]').first.element_handle()
        box.set_input_files([str(path) for path in paths])
        self.page.wait_for_function("box => !box.isConnected", arg=box)
        return self.settle()

    def what_if(self, label, value, scale=False):
        self.click("What if...").choose("Input", label)
        self.toggle("Multiply all ages by" if scale else "Set all ages to")
        return self.type("Value", value).escape()

    def download(self, name):
        with self.page.expect_download() as arriving:
            self.page.get_by_role("button", name=name, exact=True).first.click()
        return Path(arriving.value.path()).read_bytes()

    def text(self):
        """All the words on the page, charts and folded notes included, with plain spaces."""
        folded = self.page.locator("details.yc-notes li").all_text_contents()
        shown = " ".join([self.page.get_by_test_id("stMain").inner_text(), *folded])
        return " ".join(shown.replace("\u2060", "").split())

    def title(self, nth=0):
        """A chart's title."""
        return (
            self.page.locator(".gtitle")
            .nth(nth)
            .get_attribute("data-unformatted")
            .replace("<br>", " ")
        )

    def shot(self, path):
        self.page.screenshot(path=path)
        return self


@contextmanager
def dashboard(*arguments, **size):
    """A tab on a server of its own, for scripts."""
    with Server(*arguments) as server, chromium() as browser:
        yield Tab(browser, server, **size)


if __name__ == "__main__":
    with dashboard() as tab:
        tab.visit(sys.argv[1]).shot(sys.argv[2])
