"""A whole workspace as the few characters of a link.

Links are kept in minutes and mail, so this format can be added to but never changed: one letter
that names it, then the workspace's JSON, packed against the dictionary below.
"""

import json
from hashlib import sha256
from typing import Any

from engine.base.errors import InputError
from engine.stock.stock import Stock
from engine.workspace.contents import Workspace
from engine.workspace.packing import packed, unpacked
from engine.workspace.samples import known_sample, sample_folder
from engine.workspace.saved import stored_state, workspace_from_json

LONGEST_LINK = 8_000  # characters; proxies commonly refuse a longer address

_FORMAT = "a"
_SOURCE = "The link"
# What most workspaces spell out, which a link can then point to. The commonest comes last.
_DICTIONARY = (
    b'"format":"stock_synthesis","fleets":{"fleet":["region":["regions":{"recruitment_share":['
    b'"movement":{"from":["to":["proportion":["selectivity":{"sex":["female","female","male","male",'
    b'"catch_at_age":{"year":["catch_cv":["oldest_age_f":["reported_f":["biomass":["cv_"index_'
    b'"official":{"year":["ofl":["abc":["acl":[null,null,"history":{"year":[1960,1961,1962,1963,'
    b"1964,1965,1966,1967,1968,1969,1970,1971,1972,1973,1974,1975,1976,1977,1978,1979,1980,1981,"
    b"1982,1983,1984,1985,1986,1987,1988,1989,1990,1991,1992,1993,1994,1995,1996,1997,1998,1999,"
    b"2000,2001,2002,2003,2004,2005,2006,2007,2008,2009,2010,2011,2012,2013,2014,2015,2016,2017,"
    b'2018,2019,2020,2021,2022,2023,2024,2025,2026,2027,2028,2029,2030],"catch":["recruits":['
    b'"ssb":["f":[0."rule":"mid-atlantic"new-england"pacific"north-pacific","assessment_year":'
    b'"terminal_year":20"current_catch":"expected_catch":["advice_years":"recent_f":0."steepness":0.'
    b'"unfished_recruitment":"recruitment_sigma":"recruitment_model":"first_recruitment_year":19'
    b'"last_recruitment_year":20"spawning_output_scale":"f_before_spawning":0."m_before_spawning":0.'
    b'"alternatives":["fixed_catch=fixed_f=0."chosen_alternative":"reasons":"briefing":{"title":"'
    b'"paper":"us-letter","order":["limits_table","limits_chart","status_table","kobe","rule",'
    b'"limit_change","limit_effects","f_change","size_change","alternatives_table",'
    b'"alternatives_chart","reconciliation","points","curves","pin_"removed":["notes":{"'
    b'"pins":[{"verb":"refpoints"explain"advice","stocks":[{"stock":"0","edits":[]}],"options":{'
    b'"quantity":"},"kind":"chart"table","name":"waterfall","title":"","note":""}]'
    b'"edits":[{"settings":{"table":"at_age","column":"natural_mortality","set":"scale":"content":'
    b'{"title":"","format":"table","sources":["],"tables":{"at_age":{"age":[0,1,2,3,4,5,6,7,8,9,10,'
    b'11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30],"weight":[0."catch_weight":[0.'
    b'"selectivity":[0."maturity":[0."natural_mortality":[0.2,0.2,0.2],"numbers":['
    b']}},"table_sources":{"at_age":"/at_age.csv","history":"/history.csv"},"settings":{"name":"'
    b'","unit":"t","plus_group":true,"spr_target":0.4,"mean_recruitment":'
    b'},"official":{},"recomputed":{},"warnings":[]}'
    b'{"format":"yearclass-workspace","version":1,"entries":[{"stock":"0","edits":[],"id":1,'
    b'"choices":{},"before_reset":[]},{"stock":"1","edits":[],"id":2,"choices":{"earlier":1},'
    b'"before_reset":[]},{"stock":"2","edits":[],"id":3,"choices":{"earlier":null},'
    b'"before_reset":[]}],"current":2,"earlier":1,"choices":{},"pins":[],"stocks":{'
    b'"0":["simulated_cod_2021","'
    b'"],"1":["simulated_cod_2024","'
)


def link_text(workspace: Workspace) -> str:
    stocks = workspace.assessed_stocks()
    short = {digest: str(at) for at, digest in enumerate(stocks)}
    whole = stored_state(workspace)
    for user in (*whole["entries"], *(each for pin in whole["pins"] for each in pin["stocks"])):
        user["stock"] = short[user["stock"]]
    whole["stocks"] = {short[digest]: _brief(stock) for digest, stock in stocks.items()}
    text = json.dumps(whole, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    return _FORMAT + packed(text, _DICTIONARY)


def workspace_from_link(text: str) -> Workspace:
    if not text.startswith(_FORMAT) or len(text) > LONGEST_LINK:
        raise InputError(
            f"{_SOURCE} is damaged, or comes from a newer Yearclass. Use the saved file instead."
        )
    data = unpacked(text.removeprefix(_FORMAT), _SOURCE, _DICTIONARY)
    try:
        whole = json.loads(data)
        whole["stocks"] = {key: _in_full(stock) for key, stock in whole["stocks"].items()}
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{_SOURCE} holds no workspace. Use the saved file instead.") from None
    return workspace_from_json(json.dumps(whole), _SOURCE)


def fingerprint_of(stock: Stock) -> str:
    """Of a stock's numbers alone, so that rewording a warning does not break old links."""
    stored = stock.stored()
    numbers = json.dumps([stored["tables"], stored["settings"]], sort_keys=True)
    return sha256(numbers.encode()).hexdigest()[:8]


def _brief(stock: Stock) -> Any:
    """A sample comes with every copy of Yearclass, so its name and fingerprint will do."""
    if folder := sample_folder(stock):
        return [folder, fingerprint_of(stock)]
    stored = stock.stored()
    for columns in stored["tables"].values():
        for name, cells in columns.items():
            columns[name] = list(map(_without_point_zero, cells))
    return stored


def _without_point_zero(cell: object) -> object:
    """A table makes floats of whole numbers again."""
    is_whole = isinstance(cell, float) and repr(cell).endswith(".0") and repr(cell) != "-0.0"
    return int(repr(cell)[:-2]) if is_whole else cell


def _in_full(brief: Any) -> Any:
    if not isinstance(brief, list):
        return brief
    folder, fingerprint = brief
    if (sample := known_sample(folder)) is None or fingerprint_of(sample) != fingerprint:
        raise InputError(
            f"{_SOURCE} uses a sample stock that this version of Yearclass lacks or has changed. "
            "Use the saved file instead."
        )
    return sample.stored()
