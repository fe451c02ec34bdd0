"""No title says more than its result supports, however the analysis went."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import engine
from engine.attribution.sensitivity import compare_sensitivity
from engine.crosschecks.production.statistics import Convergence
from engine.exhibits import catalogue
from engine.exhibits.production import checklist
from engine.workspace.samples import sample_stock
from tests.crosschecks.vpa.stocks import catch_stock, random_catch
from tests.pages import run_page, words_on
from tests.production_simulator import Truth, down_and_back, one_way
from tests.simulator import stock_of
from tests.support import SHARED, assert_presentable, needs_shared

COD, BLUEFISH = sample_stock("simulated_cod_2024"), sample_stock("bluefish_2022")
SHORT = Truth(effort=down_and_back(16))
YEARS = np.arange(2001, 2017)
WAVE = np.sin(np.arange(16) * np.pi / 4)


def history(**columns):
    return stock_of({"history": {"year": YEARS, "catch": 100 + 30 * WAVE} | columns})


def titles(result):
    return {name: build().title for name, build in catalogue.charts(result).items()}


def uncaught():
    catch = random_catch()
    catch[-1, 0] = 0
    return catch_stock(catch)


@cache
def sampled():
    return engine.fit(SHORT.stock(r_prior="uniform:0.39,0.41"), model="state-space", shape=1.5)


def unconverged():
    astray = replace(sampled().posterior, convergence=Convergence(1.4, 12, 3))
    result = replace(sampled(), posterior=astray)
    vars(result)["peels"] = []  # five more runs would change nothing here
    return result


def unlearned():
    result = replace(sampled())
    vars(result)["peels"] = [replace(result.posterior, convergence=Convergence(1.4, 12))]
    return result


def extrapolated():
    biomass = [100.0]
    for catch in 10 + 6 * WAVE[:-1]:
        biomass.append(biomass[-1] * (1.2 - 0.2 * biomass[-1] / 2000) - catch)
    return engine.fit(history(catch=10 + 6 * WAVE, biomass=biomass), model="external", ma=0)


RISING = history(index_a=np.exp(0.3 * WAVE) * np.linspace(1, 1.05, 16))
NOISY = {"cv_a": np.full(16, 0.01), "index_a": 900 * np.exp(0.5 * WAVE)}
FITS = ("indices", "residuals", "retrospective", "intervals", "confidence_curves", "funnel")
VPA = ("catches", "shares", "cv", "sensitivity")

# How to get it, what its titles must say, and the charts that claim no estimate.
WEAK = {
    "failed fit": (lambda: engine.fit(RISING, funnel=8), "^The fit failed", ()),
    "failed trial": (
        lambda: engine.diagnose(RISING),
        "^The fit failed",
        ("design", "trend", "behaviour", "envelope"),
    ),
    "open profile": (
        lambda: engine.fit(
            Truth(effort=one_way(18), noise=0.05).stock(), bootstraps=20, surface=9, funnel=16
        ),
        "but the data set no (upper|lower) limit on",
        FITS,
    ),
    "unconverged": (unconverged, "^The sampler did not converge", ()),
    "unlearned": (
        unlearned,
        "but the prior, not the data, sets r",
        ("priors", "indices", "errors", "retrospective"),
    ),
    "extrapolated peak": (extrapolated, "but the peak is an extrapolation", ("rate", "years")),
    "extrapolated curve": (
        lambda: engine.fit(COD, model="age-based", fit_years="2005-2015"),
        "but SSBmsy is an extrapolation",
        (),
    ),
    "failed methods": (lambda: engine.fit(RISING, model="all"), "Fox.* gave no answer", ()),
    "poor path": (
        lambda: engine.replacement_yield(history(**NOISY), catchability="a=1", grid_multiples=[1]),
        "but the path fits the indices poorly",
        ("indices",),
    ),
    "uncaught year class": (lambda: engine.vpa(uncaught()), "never caught are missing", VPA),
    "wild F": (lambda: engine.vpa(uncaught(), terminal_f=5), "but F reaches an implausible", VPA),
}


@pytest.mark.parametrize("name", WEAK)
def test_every_estimate_of_a_weak_result_says_so_in_its_title(name):
    make, said, descriptive = WEAK[name]
    claims = {c: t for c, t in titles(make()).items() if not any(d in c for d in descriptive)}
    assert claims
    assert {chart: title for chart, title in claims.items() if not re.search(said, title)} == {}


DEGENERATE = {
    "flat index": lambda: engine.diagnose(history(index_a=np.ones(16), index_b=np.ones(16))),
    "no catch": lambda: engine.diagnose(history(catch=np.zeros(16), index_a=2 + WAVE)),
    "two years": lambda: engine.diagnose(RISING, fit_years="2001-2002"),
    "exact fit": lambda: engine.fit(replace(SHORT, noise=0).stock(), bootstraps=9, funnel=16),
    "no production": lambda: engine.fit(
        history(catch=np.zeros(16), biomass=900 * 0.8 ** np.arange(16) + WAVE), model="external"
    ),
    "one year of catches": lambda: engine.vpa(catch_stock(random_catch(years=1))),
    "sparse catches": lambda: engine.vpa(catch_stock(random_catch(zeros=0.6))),
    "no errors": lambda: engine.sensitivity(
        BLUEFISH, quantity="f_spr", by="age", samples=16, spread=1e-15
    ),
    "target out of reach": lambda: engine.sensitivity(BLUEFISH, spr_target=1e-6, samples=16),
    "tiny sample": lambda: compare_sensitivity(
        sample_stock("bluefish_2017"), BLUEFISH, by="age", samples=16, pairs=True, morris=True
    ),
}


@pytest.mark.parametrize("name", DEGENERATE)
def test_no_title_of_a_degenerate_result_quotes_what_does_not_exist(name):
    nothing = r"\b(none|nan|inf)\b|passed 0 |(?<![\d.])0\.00%"
    said = titles(DEGENERATE[name]()).values()
    assert said
    assert [title for title in said if re.search(nothing, title)] == []


def test_a_sound_result_has_no_caveat():
    hake = sample_stock("simulated_informative")
    for result in (engine.fit(hake, bootstraps=20, funnel=40), engine.vpa(COD)):
        assert [title for title in titles(result).values() if re.search(", but|fail", title)] == []


def test_a_title_counts_the_fits_that_it_leaves_out():
    fit = engine.fit(Truth().stock(), bootstraps=20, funnel=43)
    fit.funnel.f_msy[:2] = np.nan
    said = titles(replace(fit, peels=fit.peels[:2], bootstraps=25))
    assert re.fullmatch("Leaving out up to 2 years .*; 2 of 6 fits failed", said["funnel_msy"])
    assert said["retrospective"].endswith("; 3 of 5 shorter fits failed")
    assert said["bootstrap"].endswith("; 5 of 25 refits failed")
    assert "cannot be seen" in titles(engine.fit(SHORT.stock(), funnel=16))["funnel_msy"]


@needs_shared
def test_the_funnel_of_bigeye_leads_with_its_failure():
    said = titles(engine.diagnose(engine.read_stock(SHARED / "corpus/aspic/bigeye")))
    assert said["funnel_msy"] == "The fit failed, and so did 18 of the 20 nearest windows"


@pytest.mark.parametrize(
    ("shift", "finding", "answer"),
    [(0, "move together", "Yes"), (1.8, "have little in common", "No"), (4, "conflict", "No")],
)
def test_the_checklist_and_its_plot_agree_whatever_lag_is_looked_at(shift, finding, answer):
    shifted = np.sin((np.arange(16) - shift) * np.pi / 4)
    stock = history(index_a=np.exp(WAVE), index_b=np.exp(shifted))
    plain, lagged = engine.diagnose(stock), engine.diagnose(stock, lag=4)
    check = checklist.checks(plain)[3]
    assert (check.answer, finding in check.evidence) == (answer, True)
    assert titles(plain)["consistency_1_2"].endswith(finding)
    assert (checklist.checks(lagged), lagged.warnings) == (checklist.checks(plain), plain.warnings)
    assert titles(lagged)["consistency_1_2"].endswith("with b taken 4 years later")


@needs_shared
def test_the_checklist_of_gulf_of_maine_cod_says_what_its_plot_does():
    result = engine.diagnose(engine.read_stock(SHARED / "reference/production/gulf_of_maine_cod"))
    plot = next(title for name, title in titles(result).items() if name.startswith("consistency"))
    assert plot.endswith("have little in common")
    assert plot.removeprefix("The indices ") in checklist.checks(result)[3].evidence


def test_the_checklist_names_typed_breaks():
    assert "typed" not in checklist.checks(engine.diagnose(RISING))[0].evidence
    assert "typed" in checklist.checks(engine.diagnose(RISING, index_breaks=(1, 9)))[0].evidence


def test_along_age_keeps_an_error_that_is_common_to_all_ages():
    common = {"uncertainties": ["natural_mortality=cv:0.3"], "common_errors": ["natural_mortality"]}
    result = engine.sensitivity(BLUEFISH, quantity="f_spr", by="age", samples=256, **common)
    chart = catalogue.charts(result)["by_age"]()
    assert chart.title.startswith("Natural mortality at all ages together matters most")
    assert chart.panels[0].marks[0].values == (result.leaders[0].total,)
    assert_presentable(result)
    assert titles(engine.sensitivity(COD, by="age", samples=256))["by_age"].startswith("Recruit")


@pytest.mark.parametrize(
    ("options", "on_chart", "in_notes"),
    [
        ({"initial_depletion": 0.8}, "starting at 0.8 of K", "at 0.8 of its unfished"),
        ({"initial_depletion": "estimate"}, "start estimated", "estimates the stock's depletion"),
        ({"model": "external", "catch_factor": 1.2}, "catch factor 1.2", "catch factor 1.2"),
    ],
)
def test_what_was_typed_is_named(options, on_chart, in_notes):
    stock = COD if "model" in options else Truth().stock()
    result = engine.fit(stock, bootstraps=0, **options)
    assert on_chart in next(iter(catalogue.charts(result).values()))().subtitle
    assert in_notes in " ".join(result.assumptions)


def test_no_share_of_draws_makes_a_thing_certain():
    assert sampled().posterior.kobe["red"] + sampled().posterior.kobe["yellow"] < 0.005
    assert "<1% chance of B below Bmsy" in catalogue.charts(sampled())["kobe"]().title


def test_a_typed_prior_and_shape_are_named():
    subtitle = catalogue.charts(sampled())["biomass"]().subtitle
    assert "shape 1.5, prior of r uniform 0.39 to 0.41" in subtitle
    said = " ".join(sampled().assumptions)
    assert ("of shape 1.5" in said, "is set to uniform 0.39 to 0.41" in said) == (True, True)


def test_all_methods_repeats_each_method_as_it_was_set():
    stock, external = COD.with_settings(fit_years="1980-1998"), {"catch_factor": 1.3, "ma": 1}
    result = engine.fit(stock, model="all", shape=1.2, **external)
    found = {method.key: finding.figures for method, finding in result.findings}
    alone = engine.fit(stock, model="state-space", shape=1.2).posterior.marginals
    assert found["state-space"]["b_ratio"] == alone["b_ratio"].p50
    assert found["external"]["f_msy"] == engine.fit(stock, model="external", **external).f_msy
    assert "State-space: shape 1.2" in catalogue.charts(result)["status"]().subtitle


def test_the_page_of_all_methods_takes_what_was_typed_on_each_methods_own():
    stock = COD.with_settings(fit_years="1980-1998")
    app = run_page("production_models", stock, choices={"production.model": "external"})
    app.text_input("external.year_weights").set_value("1980-1985=0.5").run()
    app.selectbox("production.model").set_value("state_space").run()
    app.text_input("state_space.shape").set_value("1.2").run()
    said = words_on(app.selectbox("production.model").set_value("comparison").run())
    assert ("State-space: shape 1.2" in said, "1980-1985 weighted 0.5" in said) == (True, True)


def test_a_vpa_does_not_say_that_its_numbers_are_the_old_ones():
    edits = engine.vpa(COD, terminal_f=0.4).edits
    assert (len(edits), "worked out again" in edits[-1]) == (2, True)


def test_a_vpa_draws_no_f_that_no_age_reached():
    result = engine.vpa(COD, terminal_f=0.4)
    assert result.history.f[-1] > 0.44
    lines = catalogue.charts(result)["history"]().panels[2].marks
    assert max(line.y[-1] for line in lines if getattr(line, "dash", "")) == pytest.approx(0.4)
    assert any("No age's own F passed 0.400" in said for said in result.as_stock().warnings)


def test_a_vpa_as_a_stock_keeps_the_recorded_catch_and_the_warnings():
    recorded = {"history": {"year": [2006, 2007], "catch": [111.0, 222.0]}}
    stock = replace(catch_stock(random_catch(), tables=recorded), warnings=("Ages were folded.",))
    result = engine.vpa(stock)
    made = result.as_stock()
    assert made.series("catch").tolist() == [*result.history.catch[:-2], 111, 222]
    carried = " ".join(engine.refpoints(made).warnings)
    assert len(result.warnings) == 2
    assert [said for said in result.warnings if said not in carried] == []
    assert "In 5 of 7 years no catch is recorded" in carried
