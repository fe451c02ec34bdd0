"""An invented stock, and the files that each assessment program would hold of it.

Its reference points come from following a cohort age by age, with nothing from the engine.
"""

import gzip
import struct

import numpy as np
from scipy.optimize import brentq, minimize_scalar

YEARS, AGES = np.arange(2016, 2024), np.arange(1, 6)
SPAWNING = 0.25
MORTALITY = np.tile([0.5, 0.35, 0.3, 0.3, 0.3], (YEARS.size, 1))
MATURITY = np.tile([0.0, 0.3, 0.8, 1.0, 1.0], (YEARS.size, 1))
WEIGHT = np.outer(1 + 0.02 * np.arange(YEARS.size), [0.2, 0.7, 1.5, 2.4, 3.6])
CATCH_WEIGHT = WEIGHT + 0.1
SELECTIVITY = np.array([0.2, 0.7, 1.0, 0.9, 0.8])
FULL_F = np.array([0.3, 0.4, 0.5, 0.45, 0.35, 0.3, 0.25, 0.2])
F = np.outer(FULL_F, SELECTIVITY)
RECRUITS = np.array([900.0, 1200, 700, 1000, 1500, 800, 1100, 950])


def standing(z, recruits=1.0):
    """Equilibrium numbers along the last axis, with a plus group."""
    numbers = recruits * np.exp(z - np.cumsum(z, axis=-1))
    numbers[..., -1] /= 1 - np.exp(-z[..., -1])
    return numbers


def through_time(z, recruits):
    numbers = [standing(z[0], recruits[0])]
    for last_z, born in zip(z, recruits[1:], strict=False):
        left = numbers[-1] * np.exp(-last_z)
        now = np.roll(left, 1, axis=-1)
        now[..., -1] += left[..., -1]
        now[..., :1] = born
        numbers.append(now)
    return np.array(numbers)


def caught(numbers, f, mortality):
    return numbers * f / (f + mortality) * (1 - np.exp(-f - mortality))


NUMBERS = through_time(F + MORTALITY, RECRUITS)
CATCHES = caught(NUMBERS, F, MORTALITY)
CATCH = (CATCHES * CATCH_WEIGHT).sum(axis=1)
SSB = (NUMBERS * np.exp(-SPAWNING * (F + MORTALITY)) * WEIGHT * MATURITY).sum(axis=1)
INDEX = np.where(YEARS == 2018, -999, SSB / 100)
BY_AGE = {
    ("cn", "catage", "catch.n", 2): CATCHES,
    ("cw", "wcatch", "catch.wt", 3): CATCH_WEIGHT,
    ("sw", "wstock", "stock.wt", 4): WEIGHT,
    ("nm", "natmort", "m", 5): MORTALITY,
    ("mo", "maturity", "mat", 6): MATURITY,
    ("pf", "propf", "harvest.spwn", 7): np.full_like(F, SPAWNING),
    ("pm", "propm", "m.spwn", 8): np.full_like(F, SPAWNING),
    ("f", "fatage", "harvest", 12): F,
    ("n", "natage", "stock.n", 13): NUMBERS,
}


def row(*values, between=" "):
    cells = (cell for value in values for cell in np.ravel(value).tolist())
    return between.join(cell if isinstance(cell, str) else f"{cell:.10g}" for cell in cells)


def rows(matrix, between=" "):
    return "\n".join(row(line, between=between) for line in matrix)


def lines(*parts):
    return "\n".join(map(str, parts)) + "\n"


def lowestoft_file(values, code=2, layout=1, ages="1 5"):
    return lines("Invented stock", f"1 {code}", "2016 2023", ages, layout, rows(values))


def lowestoft():
    return {f"{names[0]}.dat": lowestoft_file(v, names[3]) for names, v in BY_AGE.items()}


def taf_table(values, years=YEARS):
    return lines("Year,1,2,3,4,5+", rows(np.column_stack([years, values]), ","))


def taf():
    summary = rows(np.column_stack([YEARS, RECRUITS, SSB, CATCH, F[:, 1:4].mean(axis=1)]), ",")
    tables = {f"{names[1]}.csv": taf_table(values) for names, values in BY_AGE.items()}
    return tables | {"summary.csv": lines("Year,Rec,SSB,Catch,Fbar", summary)}


def flr():
    cells = (
        row(names[2], AGES[a], YEARS[y], value, between=",")
        for names, values in BY_AGE.items()
        for (y, a), value in np.ndenumerate(values)
    )
    return {"stock.csv": lines("slot,age,year,data", *cells)}


def asap_input(fecundity_option=0):
    years, ages = F.shape
    index = np.column_stack([YEARS, INDEX, np.full(years, 0.3), np.zeros((years, ages + 1))])
    return lines(
        "# ASAP VERSION 3.0\n# An invented stock, 2016-2023",
        row(years, YEARS[0], ages, 1, 1, 2),
        rows(MORTALITY),
        f"{fecundity_option}  # fecundity\n{SPAWNING}",
        rows(MATURITY),
        "# weights\n2",
        rows(CATCH_WEIGHT),
        rows(WEIGHT),
        "1 1 1 1 2 2",
        row(np.ones(years + 1), np.zeros(4 * (ages + 6)), 1, ages),
        "2 4\n1\n0\n1",
        rows(np.column_stack([0.9 * CATCHES, 0.9 * CATCH])),
        rows(np.column_stack([CATCHES / CATCHES.sum(axis=1, keepdims=True), 0.1 * CATCH])),
        row(np.zeros(years * ages), np.ones(9 * 2)),
        "0 1  # only the second index is used",
        row(np.zeros(2 * (ages + 6) * 4)),
        rows(0 * index),
        rows(index),
        "1 2 3 0.5\n-23456\n# Names\n#$Trawl\n#$Unused\n#$Spring survey 3+",
    )


def asap_points():
    """Of the last year, on the scale of the mean F of ages 2 to 4."""

    def sums(f):
        z = f * SELECTIVITY + MORTALITY[-1]
        ssb = standing(z) * np.exp(-SPAWNING * z) * WEIGHT[-1] * MATURITY[-1]
        return ssb.sum(), caught(standing(z), f * SELECTIVITY, MORTALITY[-1]) @ CATCH_WEIGHT[-1]

    def slope(f):
        return (sums(f + 1e-6)[1] - sums(f - 1e-6)[1]) / 2e-6

    points = {
        "Fmax": minimize_scalar(lambda f: -sums(f)[1], bounds=(0, 3), method="bounded").x,
        "F01": brentq(lambda f: slope(f) - 0.1 * slope(0), 0, 3),
        "F30": brentq(lambda f: sums(f)[0] / sums(0)[0] - 0.3, 0, 3),
        "F40": brentq(lambda f: sums(f)[0] / sums(0)[0] - 0.4, 0, 3),
    }
    return {name: f * SELECTIVITY[1:4].mean() for name, f in points.items()}, sums(0)[0]


def r_text(value):
    if isinstance(value, dict):
        items = "\n, ".join(f"{name} = {r_text(item)}" for name, item in value.items())
        names = ", ".join(f'"{name}"' for name in value)
        return f"structure(list(\n{items}),\n.Names = c({names}))"
    if isinstance(value, np.ndarray):
        shape = f".Dim = c({row(value.shape, between=',')})" if value.ndim > 1 else ".Names = NULL"
        return f"structure(c(\n{row(value.T, between=', ')}),\n{shape})"
    return f'"{value}"' if isinstance(value, str) else row(value)


def asap_results(**changes):
    points, unfished = asap_points()
    shares, seen = CATCHES / CATCHES.sum(axis=1, keepdims=True), INDEX > 0
    weights = ("catch.fleet1", "discard.fleet1", "catch.all")
    content = {
        "info": {"program": "ASAP3"},
        "parms": {"styr": YEARS[0], "nyears": YEARS.size, "nages": AGES.size, "nfleets": 1},
        "options": {"isfecund": 0, "frac.yr.spawn": SPAWNING}
        | {"Freport.agemin": 2, "Freport.agemax": 4, "Freport.wtopt": 1},
        "WAA.mats": {f"WAA.{name}": CATCH_WEIGHT for name in weights} | {"WAA.ssb": WEIGHT},
        "M.age": MORTALITY,
        "maturity": MATURITY,
        "N.age": NUMBERS,
        "F.age": F,
        "catch.obs": 0.9 * CATCH[None],
        "discard.obs": 0.1 * CATCH[None],
        "catch.comp.mats": {"catch.fleet1.ob": shares, "discard.fleet1.ob": shares},
        "fleet.FAA": {"FAA.directed.fleet1": 0.9 * F},
        "F.report": F[:, 1:4].mean(axis=1),
        "tot.jan1.B": (NUMBERS * WEIGHT).sum(axis=1),
        "SSB": SSB,
        "Fref": points,
        "SR.parms": {"SR.SPR0": unfished},
        "index.year": {"ind01": YEARS[seen]},
        "index.obs": {"ind01": INDEX[seen]},
        "index.cv": {"ind01": np.full(seen.sum(), 0.3)},
    }
    return lines("### An invented stock\n", r_text(content | changes))


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _characters(text):
    return _integers(0x40009, len(text)) + text.encode()


def _pairs(items):
    tagged = (_integers(0x402, 1) + _characters(name) + r_object(v) for name, v in items.items())
    return b"".join(tagged) + _integers(254)


def r_object(value, **attributes):
    """As R serialises it. None stands for an S4 object, whose slots are its attributes."""
    if isinstance(value, bytes):
        return value
    if value is None:
        kind, body = 25, b""
    elif isinstance(value, np.ndarray):
        kind, body = 14, _integers(value.size) + value.T.astype(">f8").tobytes()
    elif isinstance(value, tuple):
        kind, body = 13, _integers(len(value), *value)
    elif isinstance(value[0], str):
        kind, body = 16, _integers(len(value)) + b"".join(map(_characters, value))
    else:
        kind, body = 19, _integers(len(value)) + b"".join(map(r_object, value))
    return (
        _integers(kind + 0x200 * bool(attributes))
        + body
        + (_pairs(attributes) if attributes else b"")
    )


def saved_rds(value):
    return b"X\n" + _integers(2, 0x40302, 0x20300) + value


def rda(**objects):
    return b"RDX2\n" + saved_rds(_pairs(objects))


def rds(matrix, years=YEARS):
    """A matrix with row and column names, as R's saveRDS writes it."""
    names = [[str(year) for year in years], ["1", "2", "3", "4", "5+"]]
    return saved_rds(r_object(matrix, dim=matrix.shape, dimnames=names))


def flquant(values, units="NA", further=(1, 1, 1, 1)):
    """Of values [year, age] or [year], from the stock's first year on."""
    by_age = values.reshape(len(values), -1).T
    ages = [str(age) for age in AGES] if values.ndim == 2 else ["all"]
    names = [ages, [str(YEARS[0] + at) for at in range(len(values))]]
    names += [[str(at) for at in range(size)] for size in further]
    array = by_age.reshape(*by_age.shape, 1, 1, 1, 1) * np.ones(further)
    return r_object(array, dim=array.shape, dimnames=names, units=[units], **{"class": ["FLQuant"]})


def flstock(changes=None):
    slots = {names[2]: flquant(values) for names, values in BY_AGE.items()}
    slots |= {"harvest": flquant(F, "f"), "catch": flquant(CATCH), "name": ["Invented cod"]}
    slots |= {"landings.n": flquant(F * np.nan), "discards": flquant(CATCH * np.nan)}
    slots["range"] = r_object(np.array([1.0, 2, 4]), names=["min", "minfbar", "maxfbar"])
    return r_object(None, **slots | (changes or {}) | {"class": ["FLStock"]})


def flpar(**points):
    values = np.array([list(points.values())]).T
    return r_object(
        values, dim=values.shape, dimnames=[list(points), ["1"]], **{"class": ["FLPar"]}
    )


def wham():
    tables = {"NAA_table.RDS": gzip.compress(rds(NUMBERS), mtime=0), "FAA_tot_table.RDS": rds(F)}
    return {"invented.dat": asap_input(), **tables}


def agepro(harvest="1 0 0\n100 0.1 0.1\n50 0.3 0.3"):
    cvs = row(np.full(5, 0.1))
    by_year = [SELECTIVITY, 0 * SELECTIVITY, 0 * SELECTIVITY, *np.ones((3, 5))]
    text = lines(
        "AGEPRO VERSION 4.0\n[CASEID]\nInvented projection\n[GENERAL]\n2023 2025 1 5 10 2 1 0 7",
        "[BOOTSTRAP]\n2 1000\nC:\\runs\\invented.bsn",
        f"[STOCK_WEIGHT]\n0 0\n{row(WEIGHT[-1])}\n{cvs}\n[SSB_WEIGHT]\n-1 0\n[MEAN_WEIGHT]\n-2 0",
        f"[CATCH_WEIGHT]\n0 0\n{rows([WEIGHT[-1], CATCH_WEIGHT[-1]])}\n{cvs}\n{cvs}",
        f"[NATMORT]\n0 0\n{row(MORTALITY[-1])}\n{cvs}\n[BIOLOGICAL]\n0\n0.2\n0.25",
        f"[MATURITY]\n0 0\n{row(MATURITY[-1])}\n{cvs}",
        f"[FISHERY]\n0 1\n{rows(by_year)}\n{cvs}\n{cvs}",
        f"[RECRUIT]\n1000000 1 50\n14\n1\n1\n1\n3\n0.8 1.0 1.5\n[HARVEST]\n{harvest}",
        "[REFPOINT]\n2000 0 0 0.3\n[OPTIONS]\n0 0 0",
    )
    return {"invented.inp": text, "invented.bsn": lines(rows(np.outer([0.9, 1.1], NUMBERS[-1])))}


def aspic():
    header = ["FIT  ## mode", '"Invented run"', "LOGISTIC YLD SSE", *["0 0  ## control"] * 8]
    header += ["3  ## series", *["1.0d0"] * 9, f"{YEARS.size}  ## years"]
    text = lines(
        *header,
        '"Trawl, north"\nCC',
        rows(np.column_stack([YEARS, INDEX, 0.6 * CATCH])),
        '"Longline"\nCE',
        rows(np.column_stack([YEARS, np.full(YEARS.size, 20), 0.4 * CATCH])),
        '"Survey"\nI1',
        rows(np.column_stack([YEARS, SSB])),
    )
    fit = lines(
        "Invented run    Page 1\nASPIC -- A Surplus-Production Model Including Covariates",
        "PROGRAM STATUS INFORMATION    error code 0\nFmsy/F.   Ratio   1.5E+00",
        "MSY   Maximum sustainable yield   6.000E+02   5.0E+02\nK   Maximum size   8.000E+03",
        "Bmsy   Stock biomass giving MSY   4.000E+03   K/2\nFmsy   Rate at MSY   1.500E-01",
    )
    return {"run.inp": text, "run.fit": fit}


def jabba():
    catches = rows(np.column_stack([YEARS, 0.6 * CATCH, 0.4 * CATCH]), ",")
    return {
        "catchCOD.csv": lines("Year,Trawl,Longline", catches),
        "cpueCOD.csv": "Yr,Spring LL,Fall\n2019,1.5,NA\n2020,0,4\n2024,1.2,3\n",
        "seCOD.csv": "Yr,Fall,Spring LL\n2020,0.4,0.1\n2019,0.3,0.2\n",
    }


def ices_sag():
    summary = lines(
        "fishstock,AssessmentYear,Year,SSB,high_SSB,catches,landings,F,Purpose,Fage,stockSizeUnits",
        "cod.a,2024,2022,5000,6000,800,700,0.21,Advice,2-4,tonnes",
        "cod.a,2024,2023,5200,6100,760,690,0.19,Advice,2-4,tonnes",
        "cod.a,2024,2023,9999,9999,999,999,0.99,InitAdvice,2-4,tonnes",
        "cod.a,2024,2024,5400,6600,NA,NA,NA,Advice,2-4,tonnes",
        "ray.b,2023,2021,1.3,NA,NA,40,NA,Advice,NA,kg/hour",
        "ray.b,2023,2022,1.1,NA,NA,35,NA,Advice,NA,kg/hour",
    )
    points = "StockKeyLabel,AssessmentYear,FLim,Blim,FMSY\nray.b,2023,NA,NA,NA\n"
    return {"summary.csv": summary, "refpts.csv": points + "cod.a,2024,0.6,3000,0.25\n"}
