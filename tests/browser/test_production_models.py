"""From the comparison to the posterior, and a fitted curve carried to the reference points."""


def test_priors_move_the_posterior_and_a_curve_is_adopted(tab):
    assert "methods put biomass" in tab.visit("/production_models").title()
    before = tab.choose("Method", "Bayesian state-space").title()
    assert "converged: R-hat" in tab.text()
    tab.click("Priors").type("Prior of K", "lognormal:500000,600000").escape()
    assert tab.title() != before
    tab.choose("Method", "Age-based MSY").click("Adopt")
    assert "Steepness changed" in tab.go("Reference points").text()
