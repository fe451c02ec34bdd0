"""The Report.sso of an invented stock with two fleets, one of which discards live fish.

Its history, benchmark and forecast are worked out here, with nothing from the engine.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, fsolve

from tests.readers.invented import caught, lines, row, standing, through_time

R0, STEEPNESS, TARGET, LAST_YEAR = 2000.0, 0.7, 0.35, 2023
SHARES = np.array([0.75, 0.25])[:, None, None]
FORECAST_SHARES = np.array([0.6, 0.4])
BASES = ("Exploit(bio)", "Exploit(num)", "sum(full_Fs)")
BASES += ("Z-M;_for_ages_2_4", "Z-M;_for_ages_unweighted_2_4")
FLEETS = ("Longline", "Trawl")


@dataclass(frozen=True)
class Controls:
    """What forecast.ss would hold. Dicts are by year."""

    years: int = 5
    f: float | None = None  # the sum of the fleets' multipliers; by default the SPR target's
    catches: dict = field(default_factory=dict)  # by fleet
    ramp: tuple | None = None  # top, bottom, "f" or "catch"
    fraction: float | dict = 1.0
    catch_buffers: dict = field(default_factory=dict)
    bycatch_f: float | None = None  # of the second fleet
    counts_bycatch: bool = True
    recruits: float | None = None
    deviation: float = 1.0


class Year(NamedTuple):
    year: int
    numbers: np.ndarray
    f: np.ndarray  # by fleet
    ofl: float = np.nan
    abc_buffer: float | str = "NA"


class Model:
    """Arrays are [fleet, sex, age], or the last of those axes.

    Fish are `growth` heavier each year than in the one before, and the benchmark's are the first's.
    """

    def __init__(
        self, sexes=2, years=6, ages=7, eggs=1.0, mortality=0.25, growth=0.0, controls=None
    ):
        self.years, self.ages = np.arange(LAST_YEAR - years + 1, LAST_YEAR + 1), np.arange(ages)
        self.growth, self.controls = growth, controls or Controls(years=1)
        age, male = self.ages, np.arange(sexes)[:, None]
        self.born = np.array([[0.6], [0.4]] if sexes == 2 else [[1.0]])
        self.weight = (4 - male) * (1 - np.exp(-0.35 * (age + 0.5))) ** 3
        self.mortality = mortality + 0.05 * male + 0.3 * np.exp(-age)
        self.fecundity = eggs * self.weight * (male == 0) * 0.95 / (1 + np.exp(2 * (3 - age)))
        self.fecundity[:, 0] = 0
        self.met = np.array([0.9 / (1 + np.exp(middle + male / 2 - age)) for middle in (2, 3)])
        self.dead = self.met * np.array([np.ones(ages), 1 - 0.5 * np.exp(-age / 2)])[:, None]
        self.kept = self.met * np.array([np.ones(ages), 1 - np.exp(-age / 2)])[:, None]
        self.body = np.array([1.1 * self.weight, 1.2 * self.weight])
        self.dead_weight = self.body * np.array([1, 1.05])[:, None, None]
        self.kept_weight = self.body * np.array([1, 1.1])[:, None, None]
        self.multipliers = 0.3 + 0.1 * np.sin(self.years)
        self.selectivity = (SHARES * self.dead).sum(axis=0)
        self.f = self.multipliers[:, None, None] * self.selectivity
        self.recruits = R0 * (0.8 + 0.3 * np.cos(self.years))
        self.numbers = through_time(
            self.f + self.mortality, self.recruits[:, None, None] * self.born
        )
        self.unfished = self.ssb_per_recruit(0)
        self.multiplier = brentq(lambda f: self.ssb_per_recruit(f) / self.unfished - TARGET, 0, 5)
        self.settled = R0 * (4 * STEEPNESS * TARGET - 1 + STEEPNESS) / (5 * STEEPNESS - 1) / TARGET
        past = zip(self.years, self.numbers, self.multipliers, strict=True)
        self.past = [Year(year, numbers, f * SHARES.ravel()) for year, numbers, f in past]
        self.forecast = []
        for _ in range(self.controls.years):
            self.forecast.append(self._after((self.past + self.forecast)[-1]))

    def ssb_per_recruit(self, f):
        return (standing(f * self.selectivity + self.mortality, self.born) * self.fecundity).sum()

    def by_fleet(self, numbers, f):
        """Dead fish at the benchmark's shares of `f`."""
        return self.killed(numbers, f * SHARES.ravel())

    def killed(self, numbers, f):
        of_fleets = np.asarray(f)[:, None, None] * self.dead
        z = of_fleets.sum(axis=0) + self.mortality
        return caught(numbers, of_fleets, z - of_fleets)

    def heavier(self, year):
        return (1 + self.growth) ** max(year - self.years[0], 0)

    def ssb(self, year, numbers):
        return (numbers * self.fecundity).sum() * self.heavier(year)

    def catch(self, year, numbers, f):
        """By fleet. Catch weights stay put where discards survive, as SS3 prints them only once."""
        dead = self.killed(numbers, f) * self.dead_weight
        return dead.sum(axis=(1, 2)) * [self.heavier(year), 1]

    def landings(self, year, numbers, f):
        landed = self.killed(numbers, f) * self.kept / self.dead * self.kept_weight
        return landed.sum(axis=(1, 2)) * [self.heavier(year), 1]

    def counted(self, catch):
        return catch.sum() if self.controls.counts_bycatch else catch[0]

    def curve(self, ssb):
        depletion = ssb / (R0 * self.unfished)
        return 4 * STEEPNESS * R0 * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)

    def _after(self, before):
        year, rule = before.year + 1, self.controls
        left = before.numbers * np.exp(-np.tensordot(before.f, self.dead, 1) - self.mortality)
        numbers = np.pad(left[:, :-1], [(0, 0), (1, 0)])
        numbers[:, -1] += left[:, -1]
        ssb = self.ssb(year, numbers)
        numbers[:, :1] = (rule.recruits or rule.deviation * self.curve(ssb)) * self.born
        buffer = rule.fraction[year] if isinstance(rule.fraction, dict) else rule.fraction
        if rule.ramp:
            (top, bottom, kind), depletion = rule.ramp, ssb / (R0 * self.unfished)
            line = (depletion - bottom) / (top - bottom)
            buffer *= np.clip(line * (top / depletion if kind == "catch" else 1), 0, 1)

        def fleets_f(share):
            level = share * (rule.f or self.multiplier)
            return np.array([level, rule.bycatch_f] if rule.bycatch_f else level * FORECAST_SHARES)

        f, ofl = fleets_f(buffer), self.counted(self.catch(year, numbers, fleets_f(1)))
        if year in rule.catches or year in rule.catch_buffers:
            wanted = rule.catches.get(year) or rule.catch_buffers[year] * self.catch(
                year, numbers, f
            )
            f = fsolve(lambda f: self.catch(year, numbers, f) - wanted, f, xtol=1e-11)
        return Year(year, numbers, f, ofl, buffer)

    def benchmark(self, basis):
        """F on the scale of `basis`, SSB and catch."""
        f = self.multiplier * self.selectivity
        numbers = standing(f + self.mortality, self.settled * self.born)
        fish = self.by_fleet(numbers, self.multiplier)
        catch, unfished = (fish * self.dead_weight).sum(), numbers * np.exp(-self.mortality)
        scales = (
            catch / (numbers * self.weight)[:, 2:].sum(),
            fish.sum() / numbers[:, 2:].sum(),
            self.multiplier,
            np.log(unfished[:, 2:5].sum() / (unfished * np.exp(-f))[:, 2:5].sum()),
            f[:, 2:5].mean(),
        )
        return scales[BASES.index(basis)], (numbers * self.fecundity).sum(), catch

    def tables(self, basis=BASES[0], opening="_abs_F"):
        f, ssb, catch = self.benchmark(basis)
        stored = [self.years[0] - 3, *(each.year for each in self.past + self.forecast)]
        return {
            "DEFINITIONS": [
                f"\nSpawn_month: 1\nEnd_year: {LAST_YEAR}",
                "Fleet fleet_type timing area survey_units survey_error Fleet_name",
                f"1 1 -1 1 1 0 {FLEETS[0]}",
                f"2 {2 if self.controls.bycatch_f else 1} -1 1 1 0 {FLEETS[1]}",
                "3 3 1 1 1 0 Trawl-Survey",
            ],
            "PARAMETERS": ["", "Num Label Value Phase", f"1 SR_BH_steep {STEEPNESS} -1 No_prior"],
            "DERIVED_QUANTITIES": [
                "\nSPR_report_basis: 1-SPR",
                f"F_report_basis: {opening};_with_F={basis}\nLabel Value StdDev CumNorm",
                *(row(f"F_{year}", 0.5, "_") for year in self.years),
                row("SSB_Virgin", R0 * self.unfished, 1),
                *(row("SSB_unfished", R0 * self.unfished, 1), row("Recr_unfished", R0, 1)),
                *(row("SSB_SPR", ssb, 1), row("annF_SPR", f, 1), row("Dead_Catch_SPR", catch, 1)),
                "annF_MSY 0.4 -nan(ind)",
                *self._derived(),
            ],
            "TIME_SERIES": ["BioSmry_age:_2 Continuous_F", *self._time_series()],
            "SPAWN_RECRUIT": ["Function: 3\nYr exp_recr pred_recr era", *self._recruits()],
            "INDEX_2": [
                "\nFleet Fleet_name Yr Month Obs SE Use",
                "3 Trawl-Survey 2021 7 510 0.2 1\n3 Trawl-Survey 2022 7 9 0.3 -1",
            ],
            "AGE_SELEX": [
                "\nA note\n",
                row("Factor Fleet Yr Sex", self.ages),
                *self._selex(stored),
            ],
            "NUMBERS_AT_AGE": ["", row("Sex Morph Yr Beg/Mid Era", self.ages), *self._numbers()],
            "CATCH_AT_AGE": ["", row("Fleet Sex Type Yr", self.ages), *self._catches()],
            "Natural_Mortality": ["\nMethod: 0", row("Area Sex Yr", self.ages)]
            + [row(1, s, year, m) for s, m in enumerate(self.mortality, 1) for year in stored],
            "MEAN_BODY_WT(Begin)": ["\n#NOTE", row("Morph Yr", self.ages)]
            + [
                row(s, y, w * self.heavier(y)) for s, w in enumerate(self.weight, 1) for y in stored
            ],
            "AGE_LENGTH_KEY": ["", "Length 0 1", "10 0.9 0.1"],
        }

    def report(self, *, without=(), **choices):
        tables = self.tables(**choices)
        contents = [f"{'N' if title in without else 'Y'}  {title} report:1" for title in tables]
        written = [
            lines(f"{title} report:1 {first}", *rest)
            for title, (first, *rest) in tables.items()
            if title not in without
        ]
        return lines("#V3.30.22.1;_invented\nData_File: skate_data.ss\n", *contents, "", *written)

    def summary(self):
        """The run's ss_summary.sso."""
        f, years = "#_F Basis= _abs_F;_with_F=Exploit(bio)", self.past + self.forecast
        return lines(
            "#V3.30.22.1;_invented\n#_LIKELIHOOD\nTOTAL_LogL 12\n#_Derived_Quantities\n#_Spawn_Bio",
            *(row(f"SSB_{y.year}", self.ssb(*y[:2]) * np.array([1, 0.2])) for y in years),
            *(row(f"Recr_{y.year}", y.numbers[:, 0].sum(), 0) for y in years),
            *(f, *(row(f"F_{y.year}", 0.5, 0) for y in years)),
            *(line for line in self._derived() if not line.startswith("SSB")),
            "#_Biomass",
            *(row(f"TotCatch_{y.year}", self.catch(*y[:3]).sum(), 0) for y in years),
        )

    def _derived(self):
        yield row(f"SSB_{LAST_YEAR}", self.ssb(*self.past[-1][:2]) * np.array([1, 0.2]))
        for year in self.forecast:
            cv = 1e-10 if year.year in self.controls.catches else 0.3
            yield row(
                f"ForeCatch_{year.year}", self.counted(self.catch(*year[:3])) * np.array([1, cv])
            )
            yield row(f"OFLCatch_{year.year}", year.ofl * np.array([1, 0.25]))

    def _time_series(self):
        sexes = [f"SmryBio_SX:{sex + 1}_GP:1" for sex in range(len(self.born))]
        names = ("sel(B)", "dead(B)", "retain(B)", "F")
        fleets = [f"{column}:_{n}" for n in (1, 2) for column in names]
        yield row("Area Yr Era Seas Bio_all SpawnBio Recruit_0", sexes, fleets, "ABC_buffer")
        for year, numbers, f, _, buffer in self.past + self.forecast:
            dead, landed = self.catch(year, numbers, f), self.landings(year, numbers, f)
            biomass = (numbers * self.weight).sum(axis=1) * self.heavier(year)
            stock = biomass.sum(), self.ssb(year, numbers), numbers[:, 0].sum(), biomass
            fleets = np.column_stack([dead * [1, 1.1], dead, landed, f])
            yield row(1, year, _era(year), 1, *stock, fleets, buffer)

    def _recruits(self):
        for year, numbers, *_ in self.past + self.forecast:
            yield row(year, self.curve(self.ssb(year, numbers)), numbers[:, 0].sum(), "Main")

    def _selex(self, stored):
        for year in stored:
            yield row("Fecund NA", year, 1, self.fecundity[0] * self.heavier(year))
            for at in np.ndindex(self.met.shape[:2]):
                keys = at[0] + 1, year, at[1] + 1
                yield row("Asel", *keys, np.ones(self.ages.size))
                yield row("Asel2", *keys, self.met[at])
                yield row("F", *keys, (0.3 * SHARES * self.met)[at])
                yield row("bodywt", *keys, self.body[at] * self.heavier(year))
        for at in np.ndindex(self.met.shape[:2]):
            keys = at[0] + 1, LAST_YEAR + 1, at[1] + 1
            yield row("sel_nums", *keys, self.met[at])
            yield row("dead_nums", *keys, self.dead[at])
            yield row("dead*wt", *keys, (self.dead * self.dead_weight)[at])
            yield row("sel*ret_nums", *keys, self.kept[at])
            yield row("sel*ret*wt", *keys, (self.kept * self.kept_weight)[at])

    def _numbers(self):
        for sex, virgin in enumerate(standing(self.mortality, R0 * self.born)):
            yield row(sex + 1, sex + 1, self.years[0] - 2, "B VIRG", virgin)
            for year, numbers, f, *_ in self.past + self.forecast:
                halfway = numbers * np.exp(-(np.tensordot(f, self.dead, 1) + self.mortality) / 2)
                yield row(sex + 1, sex + 1, year, "B", _era(year), numbers[sex])
                yield row(sex + 1, sex + 1, year, "M", _era(year), halfway[sex])

    def _catches(self):
        for year, numbers, f, *_ in self.past + self.forecast:
            fish = self.killed(numbers, f)
            for at in np.ndindex(fish.shape[:2]):
                yield row(at[0] + 1, at[1] + 1, "dead", year, fish[at])
                yield row(at[0] + 1, at[1] + 1, "sel", year, 2 * fish[at])


def _era(year):
    return "TIME" if year <= LAST_YEAR else "FORE"
