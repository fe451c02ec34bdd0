"""What the browser does between an edit and its answer."""

from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.browser.driver import ScriptServer, Tab

_DRAWS_A_COPY = """async () => {
  const chart = document.querySelector(".js-plotly-plot");
  let draws = false;
  chart.on("plotly_beforeplot", () => { draws = true; });
  await Plotly.react(chart, ...JSON.parse(JSON.stringify([chart.data, chart.layout])));
  return draws;
}"""
_WIDTHS = """() => {
  const chart = document.querySelector(".js-plotly-plot");
  const room = chart.closest('[data-testid="stElementContainer"]');
  return [chart.layout.width, room.getBoundingClientRect().width];
}"""


@pytest.mark.parametrize("address", ["/reference_points", "/why_it_changed", "/advice"])
def test_the_copy_that_streamlit_makes_of_a_chart_is_not_drawn_again(tab, address):
    width, room = tab.visit(address).page.evaluate(_WIDTHS)
    assert width == room == int(room)
    assert not tab.page.evaluate(_DRAWS_A_COPY)


def test_a_chart_follows_the_window(tab):
    tab.visit("/reference_points")
    for window in (1900, 1000):
        tab.page.set_viewport_size({"width": window, "height": 900})
        tab.page.wait_for_function(
            f"""() => document.querySelector(".js-plotly-plot")
              ?.getBoundingClientRect().right > {window - 80}"""
        )
        right = tab.settle().page.locator(".main-svg").first.bounding_box()
        assert window - 80 < right["x"] + right["width"] <= window


def test_long_work_shows_progress_and_fades_the_old_answer_until_it_ends(browser, tmp_path):
    done = tmp_path / "done"
    with ScriptServer(Path(__file__).with_name("_slow_page.py")) as server:
        tab = Tab(browser, server).visit("/?" + urlencode({"until": done}))
        answer = tab.page.get_by_test_id("stElementContainer").filter(has_text="answer")
        place = tab.page.locator(".st-key-progress")
        tab.page.get_by_role("button", name="Work").click()
        expect(place.get_by_test_id("stProgress")).to_have_text("Halfway")
        expect(place.get_by_test_id("stSpinner")).to_be_visible()
        expect(answer).to_have_text("Old answer")
        expect(answer).to_have_css("opacity", "0.33")

        done.touch()
        expect(answer).to_have_text("New answer")
        expect(answer).to_have_css("opacity", "1")
        expect(place).to_be_hidden()
        tab.context.close()
