"""Advice for a plain stock in numpy and scipy, sharing no code with the engine."""

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm


class ByHand:
    def __init__(self, stock):
        self.at_age, self.settings = stock.tables["at_age"], stock.settings
        self.recruits, self.year = stock.mean_recruitment, stock.terminal_year
        self.m, self.selectivity = self.at_age["natural_mortality"], self.at_age["selectivity"]
        self.unfished = self.settled(0)

    def ssb(self, numbers, f):
        s = self.settings
        deaths = s.f_before_spawning * f * self.selectivity + s.m_before_spawning * self.m
        return numbers @ (self.at_age["weight"] * self.at_age["maturity"] * np.exp(-deaths))

    def catch(self, numbers, f):
        z = f * self.selectivity + self.m
        return numbers @ (f * self.selectivity / z * -np.expm1(-z) * self.at_age["catch_weight"])

    def aged(self, numbers, f):
        left = numbers * np.exp(-f * self.selectivity - self.m)
        return np.r_[self.recruits, left[:-2], left[-2] + left[-1]]

    def settled(self, f):
        z = f * self.selectivity + self.m
        numbers = self.recruits * np.exp(-np.r_[0, np.cumsum(z[:-1])])
        numbers[-1] /= -np.expm1(-z[-1])
        return self.ssb(numbers, f)

    def f_at_spr(self, share):
        return brentq(lambda f: self.settled(f) - share * self.unfished, 0, 5, xtol=1e-14)

    def f_taking(self, numbers, catch):
        return brentq(lambda f: self.catch(numbers, f) - catch, 0, 5, xtol=1e-14)

    def settle_on(self, numbers, f_at_ssb):
        """The F that a rule settles on, by applying it again and again."""
        f = 0.0
        for _ in range(200):
            f, before = f_at_ssb(self.ssb(numbers, f)), f
            if abs(f - before) < 1e-14:
                break
        return f

    def limits(self, year, numbers, last_ssb):
        s, rule = self.settings, self.settings.rule
        f_msy = self.f_at_spr(0.35 if rule == "north-pacific" else s.spr_target)
        ofl = self.catch(numbers, f_msy)
        if rule == "mid-atlantic":
            b = last_ssb / self.settled(f_msy)
            p_star = np.clip(0.5 * (b - 0.1), 0, 0.45) + np.clip(0.08 * (b - 1), 0, 0.04)
            abc = ofl * np.exp(norm.ppf(p_star) * np.sqrt(np.log(1 + s.ofl_cv**2)))
        elif rule == "assessment":
            abc = ofl
        elif rule == "new-england":
            abc = self.catch(numbers, s.f_fraction * f_msy)
        elif rule == "north-pacific":
            ofl, abc = (self.tier_3(numbers, f) for f in (f_msy, self.f_at_spr(0.4)))
        elif rule == "ices":
            abc = self.catch(numbers, self.ices(numbers, f_msy))
        else:
            return ofl, *self.pacific(year, numbers, ofl)
        return ofl, abc, abc

    def tier_3(self, numbers, full):
        def ramp(ssb):
            return full * np.clip((ssb / (0.4 * self.unfished) - 0.05) / 0.95, 0, 1)

        return self.catch(numbers, self.settle_on(numbers, ramp))

    def ices(self, numbers, f_msy):
        def spare(f):
            return self.ssb(self.aged(numbers, f), f) - self.settings.b_lim

        f = self.settle_on(numbers, lambda ssb: f_msy * min(1, ssb / self.settings.msy_btrigger))
        return f if spare(f) >= 0 else 0 if spare(0) < 0 else brentq(spare, 0, f, xtol=1e-14)

    def pacific(self, year, numbers, ofl):
        s = self.settings
        top, bottom = (0.4, 0.1) if s.rule == "pacific" else (0.25, 0.05)
        sigma = min(2, s.ofl_sigma * (1 + s.ofl_sigma_growth * (year - self.year - 1)))
        abc = ofl * round(np.exp(sigma * norm.ppf(0.45)), 3)
        unfished = self.unfished * s.unfished_recruitment / self.recruits

        def allowed(ssb):
            share = top / (top - bottom) * (1 - bottom * unfished / ssb)
            return self.f_taking(numbers, abc * np.clip(share, 0, 1))

        return abc, self.catch(numbers, self.settle_on(numbers, allowed))

    def run(self, years):
        """OFL, ABC and ACL of each year, the whole ACL being taken."""
        numbers, catch, rows = self.at_age["numbers"], self.settings.current_catch, []
        for year in range(self.year + 1, self.year + 1 + years):
            f = self.f_taking(numbers, catch)
            last_ssb, numbers = self.ssb(numbers, f), self.aged(numbers, f)
            rows.append(self.limits(year, numbers, last_ssb))
            catch = rows[-1][-1]
        return np.array(rows)
