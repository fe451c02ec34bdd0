from tests.council.catch_options.stocks import megrim, two_fleets
from tests.pages import charts_on, keyed, press, run_page, words_on


def add(app, text):
    keyed(app.text_input, "catch_options.add.row").set_value(text)
    return press(app, "Add")


def test_it_opens_on_the_advice_and_takes_a_row_from_the_floor():
    app = run_page("catch_options", megrim())
    assert "The 2026 advice is" in words_on(app)
    assert "Keep SSB as it is" in words_on(app)
    assert "<td>14,321</td>" in words_on(add(app, "<i>Industry: 14,321"))
    assert "A catch of 14,321 t, at an F of" in words_on(app)
    assert "&lt;i&gt;Industry" in words_on(app)
    assert "repeated" in add(app, "<i>Industry: 1").error[0].value
    assert "Enter a catch" in add(app, "effort=3").error[0].value
    assert "Industry" not in words_on(press(app, "Undo"))


def test_the_other_views():
    app = run_page("catch_options", two_fleets(), choices={"catch_options.view": "split"})
    assert (charts_on(app), "by fleet" in words_on(app)) == (1, True)
    assert charts_on(
        run_page("catch_options", megrim(), choices={"catch_options.view": "trade_off"})
    )
    basis = words_on(run_page("catch_options", megrim(), choices={"catch_options.view": "basis"}))
    assert "The geometric mean of 1985-2024" in basis
