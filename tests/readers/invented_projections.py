"""The invented stock as AGEPRO, Alaska's projection program and BAM would hold it.

Its results come from following the fish age by age, with nothing from the engine.
"""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from tests.readers import invented
from tests.readers.invented import lines, row, rows, standing

WEIGHT, MATURITY, MORTALITY = invented.WEIGHT[-1], invented.MATURITY[-1], invented.MORTALITY[-1]
SELECTIVITY, NUMBERS = invented.SELECTIVITY, invented.NUMBERS[-1]
EXACT = np.zeros(5)


def schedule(*values, dated=False, cvs=(EXACT,)):
    return f"0 {int(dated)}\n{rows(values)}\n{rows(cvs)}"


def agepro(years=3, fleets=1, models=1, discards=False, first_age=1, **changes):
    """A run with nothing random. A keyword replaces that block, or None removes it."""
    general = [2023, 2022 + years, first_age, first_age + 4, 10, fleets, models, int(discards), 7]
    blocks = {
        "CASEID": "Invented projection",
        "GENERAL": row(general),
        "BOOTSTRAP": "2 1000\nrun.bsn",
        "STOCK_WEIGHT": schedule(WEIGHT),
        "SSB_WEIGHT": "-1 0",
        "MEAN_WEIGHT": "-2 0",
        "CATCH_WEIGHT": "-3 0",
        "NATMORT": schedule(MORTALITY),
        "BIOLOGICAL": "0\n0.2\n0.25",
        "MATURITY": schedule(MATURITY),
        "FISHERY": schedule(*[SELECTIVITY] * fleets, cvs=[EXACT] * fleets),
        "RECRUIT": recruit(3, "1\n1000", years),
        "HARVEST": rows([np.zeros(years), *np.full((fleets, years), 0.2)]),
        "OPTIONS": "0 0 0",
    } | changes
    text = (f"[{keyword}]\n{block}" for keyword, block in blocks.items() if block is not None)
    return {"run.inp": lines("AGEPRO VERSION 4.0", *text), "run.bsn": lines(rows([NUMBERS] * 2))}


def recruit(model, numbers, years=3, units="1000 1"):
    return f"{units} 50\n{model}\n" + "1\n" * years + numbers


def next_year(numbers, z, recruits):
    left = numbers * np.exp(-z)
    return np.array([recruits, *left[:-2], left[-2] + left[-1]])


def spm_species(
    sexes=1, shares=(1,), recruits=(900, 1100), authors_f=1, sprs="0.4 0.35", flags="0 0"
):
    """Each later sex is lighter, and each later fishery takes fewer and heavier fish."""
    cells = [(sex, fleet) for sex in range(sexes) for fleet in range(len(shares))]
    return lines(
        f"Invented_sole\n{flags} # flags\n{len(shares)} # fisheries\n{sexes} # sexes",
        f"0.07 # recent F\n{authors_f}\n{sprs}\n4 # spawning month\n5 # ages\n{row(shares)}",
        f"# M\n{rows([MORTALITY + 0.05 * sex for sex in range(sexes)])}",
        f"# maturity\n{rows([MATURITY] * sexes)}\n# spawning weight\n{row(WEIGHT)}",
        rows([WEIGHT * 0.8**sex + 0.1 * (fleet + 1) for sex, fleet in cells]),
        rows([SELECTIVITY * 0.9**sex * 0.5**fleet for sex, fleet in cells]),
        f"# numbers\n{rows([NUMBERS / sexes] * sexes)}",
        f"{len(recruits)}\n{row(recruits)}\n# SSB\n5000 5100",
    )


SPM_SETUP = "7\n1 2 3 4 5 6 7\n1 1 1 0 0.0 1 # flags\n14\n500\n2023 # first year\n"
SPM_CATCHES = (
    "3\n1\n{}data/sole.dat\n1 # multiplier\n1000\n{}1\n1\n2023 300\n2024 310\n2025 320.5\n"
)


def spm_tier_3():
    """Year, OFL, ABC and SSB of the one-sex stock after the first year, while it is above B40%."""

    def ssb(numbers, f):
        return (numbers * np.exp(-(MORTALITY + f * SELECTIVITY) / 4)) @ (WEIGHT * MATURITY) / 2

    def catch(numbers, f):
        return invented.caught(numbers, f * SELECTIVITY, MORTALITY) @ (WEIGHT + 0.1)

    def f_at(spr):
        unfished = ssb(standing(MORTALITY), 0)
        return brentq(
            lambda f: ssb(standing(MORTALITY + f * SELECTIVITY), f) - spr * unfished, 0, 5
        )

    numbers, found = NUMBERS, []
    for year, taken in ((2023, 300), (2024, 310), (2025, 320.5)):
        f = brentq(lambda f, n=numbers, taken=taken: catch(n, f) - taken, 0, 5)
        found.append((year, catch(numbers, f_at(0.35)), catch(numbers, f_at(0.4)), ssb(numbers, f)))
        numbers = next_year(numbers, MORTALITY + f * SELECTIVITY, 500)
    return found[1:]


def spm():
    results = [
        f"sole {y} 0.3 {row(np.array([abc, ofl, ssb]) / 1000)} 9"
        for y, ofl, abc, ssb in spm_tier_3()
    ]
    return {
        "sole.dat": spm_species(recruits=(400, 600)),
        "setup.dat": f"Invented_run\n{SPM_SETUP}",
        "spp_catch.dat": SPM_CATCHES.format("", ""),
        "alt2_proj.out": lines("Stock Year Catch ABC OFL SSB TotBiom", *results),
    }


def spm_dat(tier=3):
    return f"Invented_run\n{tier}\n{SPM_SETUP}" + SPM_CATCHES.format("0\n2.00E+06\n", "0.75\n")


LANDED = np.array([0.1, 0.6, 0.9, 1.0, 1.0])
REPROD = 40 * WEIGHT**1.2 * MATURITY  # eggs
R0, STEEPNESS, CORRECTION = 1e6, 0.7, 1.15


def bam_equilibrium(f):
    """SSB and landings, with the bias correction applied to the curve as BAM applies it."""

    def per_recruit(f):
        z = MORTALITY + f * SELECTIVITY
        landings = invented.caught(standing(z), f * SELECTIVITY, MORTALITY) @ (LANDED * WEIGHT)
        return (standing(z) * np.exp(-z * invented.SPAWNING)) @ REPROD, landings / 1000

    (spawned, landings), unfished, h = per_recruit(f), per_recruit(0)[0], STEEPNESS
    recruits = R0 * (CORRECTION * 4 * h * spawned - (1 - h) * unfished) / ((5 * h - 1) * spawned)
    return recruits * spawned, recruits * landings, spawned / unfished


def _r(value):
    if isinstance(value, dict):
        items = ",\n".join(
            f"{name} = {_r(item)}" for name, item in value.items() if item is not None
        )
        return f"structure(list(\n{items}))"
    if isinstance(value, str):
        return f'"{value}"'
    cells = ", ".join("NA" if np.isnan(x) else f"{x:.9e}" for x in np.ravel(value, "F"))
    if np.ndim(value) == 2:
        return f"structure(c({cells}), .Dim = c{np.shape(value)})"
    return f"c({cells})" if np.ndim(value) else cells


def bam(**changes):
    """A keyword's items replace those of that list (a_series is a.series); None removes one."""
    f_msy = minimize_scalar(lambda f: -bam_equilibrium(f)[1], bounds=(0, 1), method="bounded").x
    f_30 = brentq(lambda f: bam_equilibrium(f)[2] - 0.3, 0, 5)
    (ssb_msy, msy, _), ssb_30 = bam_equilibrium(f_msy), bam_equilibrium(f_30)[0]
    numbers, f = 1000 * invented.NUMBERS, invented.F
    dead = invented.caught(numbers, f, MORTALITY) / 1000
    ssb = (numbers * np.exp(-(f + MORTALITY) * invented.SPAWNING)) @ REPROD
    series = {"F.full": invented.FULL_F, "recruits": numbers[:, 0], "SSB": ssb}
    series |= {
        "total.L.klb": dead @ (LANDED * WEIGHT),
        "total.D.klb": dead @ ((1 - LANDED) * WEIGHT / 2),
    }
    lists = {
        "info": {"species": "Invented grouper", "rec.model": "BH-steep", "units.ssb": "eggs"},
        "parms": {"styr": 2016, "endyr": 2023, "spawn.time": invented.SPAWNING, "R0": R0}
        | {"BH.biascorr": CORRECTION, "BH.steep": STEEPNESS, "Fmsy": f_msy, "msy.klb": msy}
        | {"SSBmsy": ssb_msy, "msst": 0.75 * ssb_msy}
        | {"F30": f_30, "SSB.F30": ssb_30, "msst.F30": 0.75 * ssb_30},
        "N.age": np.vstack([numbers, numbers[-1] * 9]),
        "F.age": f,
        "sel.age": {"sel.v.wgted.L": SELECTIVITY * LANDED, "sel.v.wgted.tot": SELECTIVITY},
        "t.series": {"year": np.arange(2016, 2025)}
        | {name: np.append(values, np.nan) for name, values in series.items()},
        "a.series": {"age": invented.AGES, "weight": WEIGHT, "M": MORTALITY, "reprod": REPROD}
        | {"wholewgt.wgted.L.klb": WEIGHT / 1000, "wholewgt.wgted.D.klb": WEIGHT / 2000},
        "eq.series": {"F.eq": np.linspace(0, 1, 11)},
    }
    for name, items in changes.items():
        lists[name.replace("_", ".")] |= items
    return {"run.rdat": f"### Written for a test\n{_r(lists)}\n"}
