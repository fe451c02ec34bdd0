"""The official case and the room, in a browser."""

import socket
import subprocess
import sys

from tests.browser.driver import Server, Tab
from tests.support import ROOT, SAMPLES


def test_dropped_files_open_on_the_check_and_a_what_if_has_a_way_back(tab):
    tab.visit().upload(*(SAMPLES / "simulated_official").iterdir())
    assert "Reproduced: we match all" in tab.text()
    tab.go("Catch advice").what_if("Numbers at age", 0.8, scale=True).settle()
    assert "departs from the official forecast" in tab.text()
    assert "Reproduced: we match all" in tab.click("Back to the official forecast").text()
    assert "departs from" in tab.click("Undo").visit("/advice").text()
    assert "The assessment's forecast" in tab.go("Projections").text()


def test_in_presenting_the_menu_fits_and_closes_after_a_choice(tab):
    tab.visit().click("Present").click("Menu")
    for each in (tab.page.get_by_role("button", name="Stop presenting"), *_links(tab).all()):
        box = each.bounding_box()
        assert box["y"] + box["height"] < 720
    _links(tab).filter(has_text="Reference points").click()
    assert "Where are the targets?" in tab.settle().text()
    _links(tab).first.wait_for(state="hidden")


def _links(tab):
    return tab.page.get_by_test_id("stPopoverBody").get_by_role("link")


def test_a_stopped_server_is_not_blamed_on_the_internet(browser):
    with Server() as server:
        tab = Tab(browser, server).visit("/reference_points")
        server.stop()
        dialog = tab.page.get_by_role("dialog").filter(has_text="Yearclass has stopped running")
        dialog.wait_for()
        assert "internet" not in dialog.inner_text()


def test_a_busy_default_port_is_passed_over_and_the_next_printed():
    server = Server()
    with socket.socket() as busy:
        busy.bind(("127.0.0.1", 0))
        busy.listen()
        port = busy.getsockname()[1]
        # Only a port that was not asked for is passed over, so the default itself is moved.
        script = (
            "from streamlit import config; from engine.cli import main;"
            f"config._config_options_template['server.port']._get_val_func = lambda: {port};"
            "main(['serve', '--no-browser'])"
        )
        command = [sys.executable, "-u", "-c", script]
        with subprocess.Popen(
            command, cwd=ROOT, env=server.environment, stdout=subprocess.PIPE, text=True
        ) as process:
            try:
                address = next(line for line in process.stdout if "URL" in line)
            finally:
                process.kill()
    assert int(address.rpartition(":")[2]) > port
