"""Headings as reports print them: in their own words, and in several rows."""

import pytest

import engine
from engine.readers.headings import our_name
from tests.readers.faults.saved import (
    as_csv,
    as_workbook,
    assert_is_cod,
    cod_with,
    columns,
    restated,
    rows_of,
    times,
)
from tests.readers.reading import read, refusal, warns

YEAR, CATCH, RECRUITS, SSB = columns("history", "year", "catch", "recruits", "ssb").values()


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("selectivity", "Fishery selectivity|Selectivity at age|Fishery Sel.|Exploitation pattern"),
        (
            "maturity",
            "Prop. mature|Proportion mature at age|% mature|Maturity ogive|Fraction Mature",
        ),
        ("weight", "Wt at age|Weight-at-age (kg)|Mean stock weight|Stock wt in g|SSB weights, kg"),
        ("catch_weight", "Catch wt at age|Weight in catch|Mean catch weight (kg)"),
        ("natural_mortality", "Nat. mort.|M at age|Natural mortality rate|M per year"),
        ("numbers", "Numbers at age ('000)|Stock numbers|N at age|Abundance in millions"),
        ("recruits", "Recruitment age 1|Age-1 recruits (000s)|Recruits x1000|Recruitment Value"),
        ("ssb", "Female spawning biomass (mt)|Spawning stock biomass (SSB)|SSB 1000 t|ssb_kt"),
        ("f", "Fully selected F|F ages 2-4|Mean F|Fishing mortality rate"),
        (None, "Survey selectivity|Catch rate|Prop F|Prop. M|SSB (2.5%)|SSB lower|SSB (std)"),
        (None, "Male weight|Catch age 1|Catch value|Mean age|Commercial catch|No.|SSB/SSBmsy"),
    ],
)
def test_a_heading_as_a_report_prints_it(name, headings):
    assert {each: our_name(each) for each in headings.split("|")} == dict.fromkeys(
        headings.split("|"), name
    )


def bounded(values):
    return times(values, 0.7), values, times(values, 1.4)


def history(*tiers, body):
    return [*(tier.split(",") for tier in tiers), *map(list, zip(*body, strict=True))]


WITH_BOUNDS = YEAR, *bounded(RECRUITS), *bounded(SSB), CATCH
BY_FLEET = YEAR, times(CATCH, 0.6), times(CATCH, 0.4), CATCH, RECRUITS, SSB
PLAIN = YEAR, CATCH, RECRUITS, SSB
TIERS = {
    "low, value, high": history(
        "Year,Recruitment,,,SSB,,,Catch", ",Low,Value,High,Low,Value,High,", body=WITH_BOUNDS
    ),
    "the key below": history(
        ",Recruitment,,,SSB,,,",
        "Year,Lower,Estimate,Upper,Lower,Estimate,Upper,Catch",
        body=WITH_BOUNDS,
    ),
    "centred": history(
        "Year,,Recruitment,,,SSB,,Catch", ",Low,Value,High,Low,Value,High,", body=WITH_BOUNDS
    ),
    "quantiles": history(
        "Year,Recruits,Recruits,Recruits,SSB,SSB,SSB,Catch",
        ",2.5%,50%,97.5%,2.5%,50%,97.5%,",
        body=WITH_BOUNDS,
    ),
    "a third row of units": history(
        "Table 7. Summary",
        "Year,Recruitment,,,SSB,,,Catch",
        ",Low,Age 1,High,Low,Value,High,",
        ",millions,,,tonnes,,,tonnes",
        body=(YEAR, *bounded(times(RECRUITS, 1e-3)), *bounded(SSB), CATCH),
    ),
    "a total": history(
        "Year,Catch (t),,,Recruits,SSB", ",Commercial,Recreational,Total,,", body=BY_FLEET
    ),
    "Rec for recreational": history(
        ",Catch,,,,", "Year,Comm,Rec,Total,Recruits,SSB", body=BY_FLEET
    ),
    "fleets above": history(
        ",Commercial,Recreational,Total,,", "Year,catch,catch,catch,Recruits,SSB", body=BY_FLEET
    ),
    "in one row": history(
        "Year,Catch (trawl),Catch (line),Catch (total),Recruits,SSB", body=BY_FLEET
    ),
    "wrapped": history("Fishing,Total,Age-1,Spawning", "year,catch,recruits,biomass", body=PLAIN),
    "a title with commas": history(
        "Table 1. Catch,recruits,SSB", "year,catch,recruits,ssb", body=PLAIN
    ),
    "units above": history(
        "units,t,fish,t", "year,catch,recruits,ssb", body=(YEAR, CATCH, times(RECRUITS, 1e3), SSB)
    ),
    "descriptions": history(
        "year,catch,recruits,ssb", "Calendar yr.,All gears,At age one,On 1 April", body=PLAIN
    ),
}


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize("form", TIERS)
def test_headings_in_several_rows_give_the_estimates(form, save):
    assert_is_cod(cod_with(history=save(TIERS[form])), "history", "catch", "recruits", "ssb")


def test_merged_headings():
    book = as_workbook(TIERS["low, value, high"], ["A1:A2", "B1:D1", "E1:G1", "H1:H2"])
    assert_is_cod(cod_with(history=book), "history", "catch", "recruits", "ssb")


def test_a_key_that_is_merged_down_its_rows_holds_for_them_all():
    rows = [
        ["year", "fleet", "f", "catch"],
        ["", "a", 0.1],
        ["", "b", 0.2],
        [2025, "a", "", 5],
        ["", "b", "", 6],
    ]
    fleets = read(
        {"fleets.xlsx": as_workbook(rows, ["A4:A5"], lambda s: setattr(s, "title", "fleets"))}
    )
    assert fleets.tables["fleets"].to_lists()["year"] == [None, None, 2025, 2025]


def test_parts_without_a_total_are_asked_about_and_can_be_added():
    text = as_csv(
        history("Year,Catch,,Recruits,SSB", ",Trawl,Line,,", body=BY_FLEET[:3] + BY_FLEET[4:])
    )
    assert '"Catch Trawl", "Catch Line"' in refusal({"history.csv": text})
    mapped = {"column": {"Catch Trawl": "catch", "Catch Line": "catch"}}
    assert_is_cod(cod_with(mapped, history=text), "history", "catch")


def test_a_label_centred_beside_its_estimate_gives_no_other_quantitys():
    body = YEAR, RECRUITS, *bounded(RECRUITS)[::2], SSB, *bounded(SSB)[::2]
    text = as_csv(history("Year,,Recruits,,,SSB,", ",Value,Low,High,Value,Low,High", body=body))
    assert "stands over several columns" in refusal({"history.csv": text})


def test_weights_and_indices_under_one_heading():
    at_age = columns("at_age", "age", "weight", "catch_weight")
    assert_is_cod(
        read(
            {"a.csv": as_csv(rows_of(at_age, ["Age", "Weight (kg)", ""], ["", "Stock", "Catch"]))}
        ),
        "at_age",
        *at_age,
    )
    surveys = columns("history", "year", "index_spring", "cv_spring", "index_autumn", "cv_autumn")
    tiers = ["Year", "Spring", "", "Autumn", ""], ["", "Index", "CV", "Index", "CV"]
    assert_is_cod(read({"a.csv": as_csv(rows_of(surveys, *tiers))}), "history", *surveys)


@pytest.mark.parametrize(("above", "first"), [("Age", 5), ("Catch at age (millions)", 5000)])
def test_ages_under_one_heading(above, first):
    text = f"Year,{above},,\n,1,2,3+\n1990,5,6,7\n1991,8,9,10\n"
    table = read({"catch_at_age.csv": text}).tables["catch_at_age"]
    assert (list(table), table["1"][0]) == (["year", "1", "2", "3"], first)


@pytest.mark.parametrize(
    "headings",
    [
        "year catch recruits ssb",
        "Year Total catch (t) Recruitment (thousands of fish) Spawning stock biomass",
    ],
)
def test_a_table_copied_from_a_pdf(headings):
    rows = (
        f"{year} " + " ".join(f"{v:,.1f}" for v in values)
        for year, *values in zip(*PLAIN, strict=True)
    )
    stock = cod_with(history="\n".join(["Table 3. Summary of the stock", headings, *rows, ""]))
    assert stock.series("ssb").tolist() == SSB
    assert stock.series("catch").tolist() == CATCH


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Year Total catch\n1980 4 945\n1981 8 843\n", "3 cells under 2 headings"),
        ("age weight maturity M\ng per year\n1 150 0 0.2\n2 560 1 0.2\n", "which heading"),
    ],
)
def test_spaces_that_leave_a_doubt_are_refused(text, words):
    assert words in refusal({"Pasted table": text})


@pytest.mark.parametrize("form", ["{}/{:02d}", "{}-{:02d}", "{}\u2013{:02d}", "FY{}"])
def test_a_fishing_year_is_its_first_year(form):
    years = [form.format(year, (year + 1) % 100) for year in YEAR]
    down = cod_with(history=columns("history") | {"year": years})
    across = cod_with(history=as_csv([["year", *years], ["catch", *CATCH]]))
    for stock in (down, across):
        assert stock.years.tolist() == YEAR
        assert warns(stock, "was read as 1980")


def test_headings_of_several_words_that_could_part_in_two_places():
    text = "Age Wt at age Prop. mature Fishery selectivity\n1 0.1 0 0.2\n2+ 0.5 1 1\n"
    assert list(read({"P": text}).tables["at_age"]) == ["age", "weight", "maturity", "selectivity"]


def test_a_period_is_no_fishing_year():
    with pytest.raises(engine.InputError, match="1980-84"):
        read({"history.csv": "year,catch\n1980-84,5\n1985,6\n"})


def test_a_depletion_is_not_taken_for_the_ssb():
    stock = cod_with(history=restated("history", ssb=("SSB (%)", 1e-4)))
    assert not stock.has("history", "ssb")
