"""AGEPRO, Alaska's projection program and BAM, each from its own files with nothing typed."""

import engine
from tests.published import Check
from tests.support import SHARED

NEEDS_SHARED = True

# Folder, name, and the OFL and ABC of the first year of advice
ALASKA = (
    ("ocean_perch_2023", "Gulf of Alaska ocean perch", 47_466, 39_719),
    ("flathead_sole_2020", "Flathead sole", 75_862.6, 62_567.2),
    ("flathead_sole_2024", "Flathead sole", 101_621, 83_806.7),
)
# Folder, and the tolerance: tilefish's Fmsy is from a grid with steps of 1%
BAM = (("gag", 0.001), ("red_snapper", 0.001), ("tilefish", 0.01))
BAM_FIGURES = {"f_msy": "Fmsy", "msy": "MSY (1000 lb)", "ssb_msy": "SSBmsy"}
# Folder, name, and the last year's SSB: mean, 5th and 95th percentiles
AGEPRO = (
    ("redfish", "Redfish, 2009", 215_060, 203_120, 227_610),
    ("uku", "Uku, 2026", 751.39, 436.58, 1_109.2),
)
SUMMARIES = {"mean": "mean", "p05": "5th percentile of", "p95": "95th percentile of"}


def _stock(program, folder):
    return engine.read_stock(SHARED / "corpus" / program / folder)


def checks():
    for folder, name, ofl, abc in ALASKA:
        first = engine.advice(_stock("spm", folder)).years[0]
        for label, theirs, ours in (("OFL", ofl, first.ofl), ("ABC", abc, first.abc)):
            quantity = f"{name}, {first.year} {label} (t)"
            yield Check("Alaska's projection program", quantity, theirs, ours, 0.002 * theirs)
    for folder, share in BAM:
        stock, name = _stock("bam", folder), folder.replace("_", " ").capitalize()
        for key, label in BAM_FIGURES.items():
            theirs, ours = stock.official[key], stock.recomputed[key]
            yield Check("BAM, public reruns", f"{name}, {label}", theirs, ours, share * theirs)
    for folder, name, *figures in AGEPRO:
        answer = engine.project(_stock("agepro", folder), scenarios=["official"]).to_dict()
        for (key, label), theirs in zip(SUMMARIES.items(), figures, strict=True):
            ours = answer["scenarios"][0]["ssb"][key][-1]
            yield Check(
                "AGEPRO, its examples", f"{name}, {label} SSB (t)", theirs, ours, 0.04 * theirs
            )
