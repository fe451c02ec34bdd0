"""The terms of a chart or table, each explained in one plain line."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from engine.charts.listing import Listing
from engine.charts.marks import Chart


class Term(NamedTuple):
    name: str
    meaning: str


# Name, how it is spelled (a regular expression for whole words), and meaning. Those that a
# council member needs most come first. Capitals count, but for the first letter of a plain word.
# fmt: off
_TERMS = (
    ("OFL", "OFLs?", "overfishing limit, the catch above which overfishing occurs"),
    ("ABC", "ABCs?", "acceptable biological catch, the OFL less a buffer for scientific doubt"),
    ("ACL", "ACLs?", "annual catch limit, the amount that may be caught; never above the ABC"),
    ("Overfished", "[Oo]verfished",
     "the spawning stock is below the rule's threshold: too few fish"),
    ("Overfishing", "[Oo]verfishing", "fish are being caught faster than the limit allows"),
    ("SSB", "SSB|[Ss]pawning biomass", "spawning stock biomass, the weight of the mature fish"),
    ("Spawning output", "[Ss]pawning output", "the eggs, or the like, that a stock can produce"),
    ("F", r"F(?![\d.]\d)|[Ff]ishing mortality",
     "fishing mortality, the yearly rate at which fishing removes fish; 0.1 is about a tenth"),
    ("M", "M|[Nn]atural mortality",
     "natural mortality, the yearly rate of death from other causes"),
    ("MSY", "MSY", "maximum sustainable yield, the largest catch that can be kept up for good"),
    ("Fmsy", "F(?:msy|MSY)", "the fishing mortality that gives the maximum sustainable yield"),
    ("Bmsy", "(?:SS)?B(?:msy|MSY)", "the size at which the stock settles when fished at Fmsy"),
    ("SPR", "SPR",
     "spawning potential ratio, the share of a fish's lifetime spawning left by fishing"),
    ("F0.1", r"F0\.1", "the F at which extra fishing earns a tenth of what the first fishing did"),
    ("Fmax", "Fmax", "the F that takes the most yield from each young fish"),
    ("P*", r"P\*", "the chance of overfishing that the council accepts"),
    ("Buffer", "[Bb]uffers?", "the ABC as a share of the OFL; a smaller share is more cautious"),
    ("Tier 3", "Tier 3[ab]?",
     "the North Pacific rule: full F at or above B40% (3a), and less in proportion below it (3b)"),
    ("MSY Btrigger", "Btrigger", "the spawning biomass below which ICES advises a lower F"),
    ("Blim", "Blim", "the spawning biomass below which ICES expects recruitment to suffer"),
    ("Bpa", "Bpa", "Blim plus a margin for error in the assessment"),
    ("Flim", "Flim", "the F that would in time bring the stock down to Blim"),
    ("Fpa", "Fpa", "the highest F that ICES counts as precautionary"),
    ("Discards", "[Dd]iscards?", "the part of the catch that is thrown back and dies"),
    ("Landings", "[Ll]andings|[Ll]anded", "the part of the catch that is brought ashore"),
    ("Status quo", "[Ss]tatus quo", "fishing as hard as in the year before"),
    ("Tier 5", "Tier 5", "the North Pacific rule whose OFL is survey biomass times M"),
    ("Tier 6", "Tier 6", "the North Pacific rule whose OFL comes from past catches alone"),
    ("rfb", "rfb", "the ICES rule that scales the last advice by a survey's trend and fish length"),
    ("rb", "rb", "the ICES rule that scales the last advice by a survey's trend alone"),
    ("chr", "chr", "the ICES rule that takes a constant share of the latest survey"),
    ("Stability clause", "[Ss]tability clause", "a cap on how far advice may move in one step"),
    ("State of nature", "[Ss]tates? of nature", "a run of the assessment that may be the true one"),
    ("Decision table", "[Dd]ecision table",
     "what each choice of catch would do under each state of nature"),
    ("Ensemble", "[Ee]nsemble", "several runs taken together, each with a weight"),
    ("Peel", "[Pp]eels?", "the assessment refitted without its last years"),
    ("Closed loop", "[Cc]losed.loop",
     "a simulation in which each year's limit is set from an assessment that errs"),
    ("Sigma", "[Ss]igma", "the spread of a value's logarithm; a larger one is less certain"),
    ("Tmin", "Tmin", "the years that rebuilding would take with no fishing at all"),
    ("Tmax", "Tmax", "the most years that a rebuilding plan may take"),
    ("Frebuild", "Frebuild", "the highest steady F that rebuilds the stock by the target year"),
    ("Generation time", "[Gg]eneration time", "the mean age of spawners in an unfished stock"),
    ("Bridge year", "[Bb]ridge year",
     "the year between the data and the advice; its catch is assumed"),
    ("Recruits", "[Rr]ecruit(?:s|ment)?", "the young fish that join the stock each year"),
    ("Year class", "[Yy]ear class(?:es)?|[Cc]ohorts?", "all the fish born in one year"),
    ("Selectivity", "[Ss]electivity", "how exposed each age is to the fishing gear"),
    ("Maturity", "[Mm]aturity", "the share of the fish of each age that spawn"),
    ("Plus group", "[Pp]lus group", "the last age, which holds all older fish too"),
    ("Proxy", "[Pp]rox(?:y|ies)", "a stand-in for an MSY value that the data cannot estimate"),
    ("Steepness", "[Ss]teepness",
     "the share of unfished recruitment left at a fifth of unfished SSB"),
    ("Stock-recruit curve", "[Ss]tock-recruit|Beverton-Holt|Ricker",
     "how many young fish a given spawning stock gives, on average"),
    ("Equilibrium", "[Ee]quilibrium",
     "where the stock settles after many years of the same fishing"),
    ("Depletion", "[Dd]epletion", "the stock's size as a share of its unfished size"),
    ("Kobe plot", "Kobe", "stock size against fishing pressure, each as a share of its target"),
    ("Interaction", "[Ii]nteractions?", "the part that comes from inputs acting together"),
    ("Keyfitz", "Keyfitz", "shares out a change by each input's slope; a remainder may be left"),
    ("Horiuchi", "Horiuchi", "shares out a change by moving all inputs together in small steps"),
    ("Shapley", "Shapley", "shares out a change by averaging over every order of changing inputs"),
    ("Sobol", "Sobol", "ranks inputs by their share of the variance when all vary at once"),
    ("Total effect", "[Tt]otal effects?",
     "an input's share of the variance, alone and with others"),
    ("First-order effect", "[Ff]irst.order", "an input's share of the variance on its own"),
    ("Morris", "Morris", "screens inputs by moving one at a time from many starting points"),
    ("Elasticity", "[Ee]lasticit(?:y|ies)", "the percent change in the answer for 1% in an input"),
    ("VPA", "VPA", "virtual population analysis, which works back from catches to past numbers"),
    ("Terminal F", "[Tt]erminal F", "the F assumed for the last year, from which a VPA starts"),
    ("Retrospective", "[Rr]etrospective", "the same analysis again with the last years left out"),
    ("Mohn's rho", "Mohn.s rho", "how far earlier estimates stood from today's, on average"),
    ("Index", "[Ii]nd(?:ex|ices)", "a survey or catch rate that rises and falls with the stock"),
    ("CPUE", "CPUE", "catch per unit of effort, used as an index of the stock's size"),
    ("Catchability", "[Cc]atchability",
     "the ratio of an index to the stock's true size, written q"),
    ("Surplus production", "[Ss]urplus production",
     "what the stock adds in a year: its change in biomass plus the catch"),
    ("Replacement yield", "[Rr]eplacement yield", "the catch that would leave biomass unchanged"),
    ("Schaefer", "Schaefer", "a model of total biomass whose production peaks at half of K"),
    ("Fox", "Fox", "a model of total biomass whose production peaks at 37% of K"),
    ("K", "K|[Cc]arrying capacity",
     "carrying capacity, the biomass that an unfished stock reaches"),
    ("r", "(?<!['\u2019])r", "the rate at which a very small stock would grow each year"),
    ("State-space", "[Ss]tate-space",
     "a model that allows for chance in both the stock and its index"),
    ("Prior", "[Pp]riors?(?! to)", "what was believed about a value before these data were used"),
    ("Posterior", "[Pp]osteriors?", "what is believed about a value once these data are used"),
    ("R-hat", "R-hat", "how well the sampler's chains agree; 1 is full agreement"),
    ("Bootstrap", "[Bb]ootstraps?",
     "refitting to many resampled data sets, to see how sure a fit is"),
    ("Likelihood", "[Ll]ikelihood", "how probable the data are under a set of values"),
    ("AIC", "AICc?", "a score of fit with a penalty for each parameter; lower is better"),
    ("Residual", "[Rr]esiduals?", "the gap between an observation and the model's value for it"),
    ("CV", "CVs?", "coefficient of variation, the uncertainty of a value as a share of its size"),
    ("Median", "[Mm]edians?", "the middle outcome: half are higher and half lower"),
)
# fmt: on
_SPELLINGS = {
    Term(name, meaning): re.compile(rf"(?<!\w)(?:{spelling})(?!\w)")
    for name, spelling, meaning in _TERMS
}
_SHARE_OF_UNFISHED = re.compile(r"(?<!\w)([FB])(\d{1,2}(?:\.\d+)?%)")  # F40%, B35%
_SHARE_MEANINGS = {
    "F": "the F that leaves each young fish {} of the spawning it would manage unfished",
    "B": "{} of the spawning stock that there would be with no fishing",
}
_LEADING = 5  # the terms that come before F40% and its kin


def terms_of(*exhibits: Chart | Listing) -> list[Term]:
    """The terms that these charts and tables use, the most needed first."""
    return terms_in(text for exhibit in exhibits for text in words_of(exhibit))


def terms_in(texts: Iterable[str]) -> list[Term]:
    text = "\n".join(dict.fromkeys(texts))
    found = [term if spelling.search(text) else None for term, spelling in _SPELLINGS.items()]
    found[_LEADING:_LEADING] = [
        Term(symbol + share, _SHARE_MEANINGS[symbol].format(share))
        for symbol, share in dict.fromkeys(_SHARE_OF_UNFISHED.findall(text))
    ]
    return [term for term in found if term]


def words_of(exhibit: Chart | Listing) -> Iterator[str]:
    """What is written on an exhibit. A chart's reading is left out: it is plain already."""
    yield exhibit.title
    if isinstance(exhibit, Listing):
        yield from (exhibit.note, *exhibit.headings)
        for field in exhibit.fields:
            yield from (value for value in field.values if isinstance(value, str))
        return
    yield from (exhibit.subtitle, *(label for label, _ in exhibit.legend))
    for panel in exhibit.panels:
        yield from (panel.title, panel.x.title, panel.y.title)
        yield from (*panel.x.categories, *panel.y.categories)
        for mark in panel.marks:
            yield getattr(mark, "label", "") or getattr(mark, "text", "")
