def test_the_checklist_flags_a_one_way_trip_and_leads_to_its_plot(tab):
    assert "These data can support a fit" in tab.visit("/production_diagnostics").text()
    tab.click("Compare with a sample").click("Simulated hake, one-way trip").escape()
    assert "4 of 5 checks raise doubt" in tab.text()
    assert tab.click("Show plot", 1).title() == "The index only fell: this is a one-way trip"
