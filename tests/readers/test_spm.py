"""The files of Alaska's projection program."""

import numpy as np
import pytest

import engine
from tests.readers.invented import row, rows
from tests.readers.invented_projections import (
    MATURITY,
    MORTALITY,
    NUMBERS,
    SELECTIVITY,
    WEIGHT,
    spm,
    spm_dat,
    spm_species,
    spm_tier_3,
)
from tests.readers.reading import read, refusal, warns
from tests.readers.test_agepro import decisive


def changed(file, old, new):
    assert old in spm()[file]
    return spm() | {file: spm()[file].replace(old, new)}


def test_the_files_alone_give_the_programs_limits():
    stock = read(spm())
    ours = [(year.year, year.ofl, year.abc, year.ssb) for year in engine.advice(stock).years[:2]]
    assert np.array(ours) == pytest.approx(np.array(spm_tier_3()), rel=1e-6)
    official = np.column_stack([stock.tables["official"][c] for c in ("year", "ofl", "abc", "ssb")])
    assert official == pytest.approx(np.array(spm_tier_3()), rel=1e-6)
    assert stock.settings.official_case
    assert stock.settings.recent_f == 0.07
    assert warns(stock, "ages")


def test_spm_dat_says_what_the_two_older_files_say():
    newer = {name: spm()[name] for name in ("sole.dat", "alt2_proj.out")} | {"spm.dat": spm_dat()}
    assert read(newer).given == read(spm()).given
    assert read(newer).settings.expected_catch == (310, 320.5)
    assert warns(read(spm() | newer), "replaces it")


def test_of_the_summary_only_alternative_1_and_two_years_are_official():
    rows = [f"{alt} s {2023 + y} {alt} {y} 0 7 0 0" for alt in (1, 2) for y in range(5)]
    summary = "\n".join(["alt stock year abc ofl catch ssb f tot_biom", *rows])
    run = {name: text for name, text in spm().items() if "alt2" not in name}
    assert read(run | {"bigsum.dat": summary}).tables["official"].to_lists() == {
        "year": [2024, 2025],
        "ofl": [1000, 2000],
        "abc": [1000, 1000],
        "ssb": [7000, 7000],
    }
    assert not read(run).settings.official_case


def test_sexes_come_before_fisheries():
    stock = read({"a.dat": spm_species(2, (0.7, 0.3))})
    biology = stock.biology
    assert biology.selectivity[1, 0, 0] == pytest.approx(0.5 * SELECTIVITY)
    assert biology.selectivity[0, 0, 1] == pytest.approx(0.9 * SELECTIVITY)
    assert biology.catch_weight[1, 0, 1] == pytest.approx(0.8 * WEIGHT + 0.2)
    assert biology.fleet_shares[:, 0] == pytest.approx([0.7, 0.3])
    assert biology.natural_mortality[0, 1] == pytest.approx(MORTALITY + 0.05)
    assert biology.weight[0] == pytest.approx(np.array([WEIGHT, 0.8 * WEIGHT + 0.13]))
    assert stock.settings.spawning_output_scale == 1
    assert warns(stock, "No catches")


@pytest.mark.parametrize(
    ("sexes", "last", "times"), [(2, 0.5, 2), (2, 0.51, 1), (2, 1, 1), (1, 1, 1)]
)
def test_recruits_are_doubled_only_if_they_are_the_females(sexes, last, times):
    recruits = (700, last * NUMBERS[0])
    stock = read({"a.dat": spm_species(sexes, recruits=recruits)})
    assert stock.mean_recruitment == pytest.approx(times * np.mean(recruits))


@pytest.mark.parametrize(
    ("run", "words"),
    [
        ({"a.dat": spm_species(authors_f=0.8)}, "author's F"),
        ({"a.dat": spm_species(sprs="0.5 0.35")}, "SPRs of 50%"),
        ({"a.dat": spm_species(flags="0 1")}, "Dorn"),
        ({"a.dat": spm_species(), "spm.dat": spm_dat(tier=1)}, "Tier 1"),
        (changed("spp_catch.dat", "1 # multiplier", "0.9"), "multiplier of 0.9"),
        (changed("setup.dat", "1 1 1 0", "1 1 2 0"), "stock-recruit curve"),
    ],
)
def test_a_departure_from_tier_3_is_decisive(run, words):
    assert decisive(read(run), words)


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (changed("spp_catch.dat", "3\n1\n", "3\n2\n"), "2 species"),
        (changed("spp_catch.dat", "2024 310", "2026 310"), "2024 is due"),
        (changed("setup.dat", "2023", "2022"), "2022 is due"),
        (changed("alt2_proj.out", "2025", "2035"), "no row for 2025"),
        (changed("sole.dat", "5 # ages", "4"), "sole.dat"),
        ({"a.dat": spm_species(shares=(0.7, 0.7))}, "sum to 1"),
        ({"spm.dat": spm_dat()}, "species file"),
        ({"a.dat": spm_species(), "b.dat": spm_species(2)}, "both hold"),
    ],
)
def test_what_does_not_fit_together_is_refused(run, words):
    assert words in refusal(run)


def test_the_catch_file_chooses_among_species():
    assert read(spm() | {"other.dat": spm_species(2)}).tables == read(spm()).tables


def test_the_females_of_a_one_sex_stock_are_a_biomass():
    nearly_mature = spm_species().replace(" 1 1\n# spawning weight", " 0.99 0.999\n#")
    assert nearly_mature != spm_species()
    assert read({"a.dat": nearly_mature}).ssb_unit == "t"


@pytest.mark.parametrize("name", ["setup.dat", "pop_spcat.dat"])
def test_a_file_of_controls_alone_asks_for_its_species_file(name):
    assert "species file" in refusal({name: "1 # of years\n1\npop.dat\n1 1 0.75\n"})


@pytest.mark.parametrize("shares", [(1,), (0.7, 0.3)])
def test_males_may_lack_maturity_or_have_weights_of_their_own(shares):
    usual = spm_species(2, shares)
    oldest = usual.replace(f"# maturity\n{row(MATURITY)}\n", "")
    newest = usual.replace(f"weight\n{row(WEIGHT)}\n", f"weight\n{rows([WEIGHT, WEIGHT / 2])}\n")
    assert len({usual, oldest, newest}) == 3
    usual, oldest, newest = (read({"a.dat": text}) for text in (usual, oldest, newest))
    assert oldest.tables == usual.tables
    assert newest.biology.weight[0] == pytest.approx(np.array([WEIGHT, WEIGHT / 2]))
    assert newest.biology.selectivity == pytest.approx(usual.biology.selectivity)
    assert newest.tables["at_age"]["numbers"] == pytest.approx(usual.tables["at_age"]["numbers"])


@pytest.mark.parametrize(("last", "is_in_doubt"), [(0.5, False), (1, False), (0.7, True)])
def test_recruits_of_unknown_sex_are_decisive(last, is_in_doubt):
    stock = read({"a.dat": spm_species(2, recruits=(700, last * NUMBERS[0]))})
    assert bool(decisive(stock, "females alone")) == is_in_doubt


def test_the_newer_programs_results_are_checked_and_its_summary_is_left():
    table = [f"s 1 {y} 0 {row(np.array([a, o, s]) / 1000)} 9" for y, o, a, s in spm_tier_3()]
    results = "\n".join(["Stock Alt Year Catch ABC OFL SSB TotBiom", *table, "s 2 2024 0 1 1 1 1"])
    run = {"sole.dat": spm()["sole.dat"], "spm.dat": spm_dat(), "alt_proj.out": results}
    run["spm_summary.csv"] = "spp_file,Alt,Year,variable,value\ns,NA,NA,SSB_40,3\ns,1,2024,F_lb,1\n"
    assert engine.advice(read(run)).to_dict()["check"]["verdict"] == "reproduced"
