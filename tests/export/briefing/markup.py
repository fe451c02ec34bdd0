"""A workspace in which everything that a user can name is named with markup."""

from dataclasses import replace

from engine.stock.edits import ColumnEdit
from engine.stock.table import Table
from engine.workspace.contents import Workspace
from engine.workspace.samples import FIRST_VISIT, samples
from tests.export.briefing.meeting import edited, pinned, with_choices

WORD = "zq"  # inside each piece of markup, so that whatever was made of one can be found


def marked(label):
    """A formula, Markdown, HTML, maths and typst markup, around `label`."""
    return f"={label} **zq** ![zq](zq.png) [zq](zq) <u>zq</u> $zq^2$ #emph[zq] `zq` &amp; :red[zq]"


def _renamed(table):
    columns = {}
    for heading, cells in table.to_lists().items():
        prefix, _, index = heading.partition("_")
        if heading in ("fleet", "region", "from", "to"):
            cells = [marked(cell) for cell in cells]
        columns[f"{prefix}_{marked(index)}" if prefix in ("index", "cv") else heading] = cells
    return Table(table.name, columns, marked("file"))


def marked_stock(stock):
    given = {name: value for name, value in stock.given.items() if name != "catchability"}
    if held := stock.settings.catchability:
        given["catchability"] = [(marked(index), q) for index, q in held]
    return replace(
        stock,
        tables={name: _renamed(table) for name, table in stock.tables.items()},
        given=given | {"name": marked(stock.name[-4:]), "unit": "$zq$ <u>t</u>"},
        sources=(marked("file"),),
    )


def marked_workspace(sample=FIRST_VISIT):
    """With an edit, an alternative, the committee's reasons and a pin with a note."""
    workspace = Workspace().with_stocks(map(marked_stock, samples()[sample].stocks))
    name = marked("Low").replace(";", "")
    workspace = with_choices(
        edited(workspace, ColumnEdit("at_age", "weight", 1.01, scale=True)),
        alternatives=[f"{name}:fixed_f=0.05"],
        chosen_alternative=name,
        reasons=marked("reasons"),
        briefing={"title": marked("title"), "occasion": marked("day"), "opening": marked("open")},
    )
    return pinned(workspace, "inspect", "table", "history", marked("note"))
