"""The rules on catches and an index. A new one is a file here and a row below."""

from engine.council.index_rules.chr import Chr
from engine.council.index_rules.rb import Rb
from engine.council.index_rules.rfb import Rfb
from engine.council.index_rules.rule import IndexRule
from engine.council.index_rules.smoother import Smoother
from engine.council.index_rules.tier_5 import Tier5
from engine.council.index_rules.tier_6 import Tier6

INDEX_RULES: dict[str, type[IndexRule]] = {
    "index-smoother": Smoother,
    "tier-5": Tier5,
    "tier-6": Tier6,
    "ices-rfb": Rfb,
    "ices-rb": Rb,
    "ices-chr": Chr,
}
