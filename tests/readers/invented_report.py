"""The Report.sso of an invented stock with two fleets, one of which discards live fish."""

import numpy as np
from scipy.optimize import brentq

from tests.readers.invented import caught, lines, row, standing, through_time

R0, STEEPNESS, TARGET, LAST_YEAR = 2000.0, 0.7, 0.35, 2023
SHARES = np.array([0.75, 0.25])[:, None, None]
BASES = ("Exploit(bio)", "Exploit(num)", "sum(full_Fs)")
BASES += ("Z-M;_for_ages_2_4", "Z-M;_for_ages_unweighted_2_4")


class Model:
    """Arrays are [fleet, sex, age], or the last of those axes."""

    def __init__(self, sexes=2, years=6, ages=7, eggs=1.0, mortality=0.25):
        self.years, self.ages = np.arange(LAST_YEAR - years + 1, LAST_YEAR + 1), np.arange(ages)
        age, male = self.ages, np.arange(sexes)[:, None]
        self.born = np.array([[0.6], [0.4]] if sexes == 2 else [[1.0]])
        self.weight = (4 - male) * (1 - np.exp(-0.35 * (age + 0.5))) ** 3
        self.mortality = mortality + 0.05 * male + 0.3 * np.exp(-age)
        self.fecundity = eggs * self.weight * (male == 0) * 0.95 / (1 + np.exp(2 * (3 - age)))
        self.met = np.array([0.9 / (1 + np.exp(middle + male / 2 - age)) for middle in (2, 3)])
        self.dead = self.met * np.array([np.ones(ages), 1 - 0.5 * np.exp(-age / 2)])[:, None]
        self.body = np.array([1.1 * self.weight, 1.2 * self.weight])
        self.dead_weight = self.body * np.array([1, 1.05])[:, None, None]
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

    def ssb_per_recruit(self, f):
        return (standing(f * self.selectivity + self.mortality, self.born) * self.fecundity).sum()

    def by_fleet(self, numbers, f):
        every = caught(numbers, f * self.selectivity, self.mortality)
        return every * SHARES * self.dead / self.selectivity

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
        return {
            "DEFINITIONS": ["", "Spawn_month: 1", f"End_year: {LAST_YEAR}"],
            "PARAMETERS": ["", "Num Label Value Phase", f"1 SR_BH_steep {STEEPNESS} -1 No_prior"],
            "DERIVED_QUANTITIES": [
                "\nSPR_report_basis: 1-SPR",
                f"F_report_basis: {opening};_with_F={basis}\nLabel Value StdDev CumNorm",
                *(row(f"F_{year}", 0.5, "_") for year in self.years),
                *(row("SSB_unfished", R0 * self.unfished, 1), row("Recr_unfished", R0, 1)),
                *(row("SSB_SPR", ssb, 1), row("annF_SPR", f, 1), row("Dead_Catch_SPR", catch, 1)),
                "annF_MSY 0.4 -nan(ind)",
            ],
            "TIME_SERIES": ["BioSmry_age:_2 Continuous_F", *self._time_series()],
            "INDEX_2": [
                "\nFleet Fleet_name Yr Month Obs SE Use",
                "3 Trawl-Survey 2021 7 510 0.2 1\n3 Trawl-Survey 2022 7 9 0.3 -1",
            ],
            "AGE_SELEX": ["\nA note\n", row("Factor Fleet Yr Sex", self.ages), *self._selex()],
            "NUMBERS_AT_AGE": ["", row("Sex Morph Yr Beg/Mid Era", self.ages), *self._numbers()],
            "CATCH_AT_AGE": ["", row("Fleet Sex Type Yr", self.ages), *self._catches()],
            "Natural_Mortality": ["\nMethod: 0", row("Sex Yr Era", self.ages)]
            + [row(s, self.years[0] - 3, "BENCH", m) for s, m in enumerate(self.mortality, 1)]
            + [row(s, LAST_YEAR, "TIME", 2 * m) for s, m in enumerate(self.mortality, 1)],
            "MEAN_BODY_WT(Begin)": ["\n#NOTE", row("Morph Yr", self.ages)]
            + [row(s, self.years[0] - 3, w) for s, w in enumerate(self.weight, 1)]
            + [row(s, LAST_YEAR, 2 * w) for s, w in enumerate(self.weight, 1)],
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

    def _time_series(self):
        sexes = [f"SmryBio_SX:{sex + 1}_GP:1" for sex in range(len(self.born))]
        fleets = [f"{column}:_{n}" for n in (1, 2) for column in ("sel(B)", "dead(B)", "F")]
        yield row("Area Yr Era Seas Bio_all SpawnBio Recruit_0", sexes, fleets)
        for year, numbers, f in zip(self.years, self.numbers, self.multipliers, strict=True):
            dead = (self.by_fleet(numbers, f) * self.dead_weight).sum(axis=(1, 2))
            biomass, ssb = (numbers * self.weight).sum(axis=1), (numbers * self.fecundity).sum()
            fleets = np.column_stack([dead * [1, 1.1], dead, f * SHARES.ravel()])
            yield row(1, year, "TIME 1", biomass.sum(), ssb, numbers[:, 0].sum(), biomass, fleets)
        yield row(1, LAST_YEAR + 1, "FORE 1", np.ones(9 + len(sexes)))

    def _selex(self):
        for year in (self.years[0] - 3, *self.years):
            yield row("Fecund NA", year, 1, self.fecundity[0])
            for at in np.ndindex(self.met.shape[:2]):
                keys = at[0] + 1, year, at[1] + 1
                yield row("Asel", *keys, np.ones(self.ages.size))
                yield row("Asel2", *keys, self.met[at])
                yield row("F", *keys, (0.3 * SHARES * self.met)[at])
                yield row("bodywt", *keys, self.body[at])
        for at in np.ndindex(self.met.shape[:2]):
            keys = at[0] + 1, LAST_YEAR + 1, at[1] + 1
            yield row("sel_nums", *keys, self.met[at])
            yield row("dead_nums", *keys, self.dead[at])
            yield row("dead*wt", *keys, (self.dead * self.dead_weight)[at])

    def _numbers(self):
        for sex, virgin in enumerate(standing(self.mortality, R0 * self.born)):
            yield row(sex + 1, sex + 1, self.years[0] - 2, "B VIRG", virgin)
            for year, numbers, f in zip(self.years, self.numbers, self.f, strict=True):
                halfway = numbers * np.exp(-(f + self.mortality) / 2)
                yield row(sex + 1, sex + 1, year, "B TIME", numbers[sex])
                yield row(sex + 1, sex + 1, year, "M TIME", halfway[sex])

    def _catches(self):
        for year, numbers, f in zip(self.years, self.numbers, self.multipliers, strict=True):
            fish = self.by_fleet(numbers, f)
            for at in np.ndindex(fish.shape[:2]):
                yield row(at[0] + 1, at[1] + 1, "dead", year, fish[at])
                yield row(at[0] + 1, at[1] + 1, "sel", year, 2 * fish[at])
