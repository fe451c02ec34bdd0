"""Working out the first visit's briefing, and writing each of its files."""

from functools import partial

from engine.export.briefing.contents import briefing_of
from engine.export.briefing.formats import FORMATS, briefing_file
from engine.workspace.link import link_text
from tests.benchmarks import within
from tests.export.briefing.meeting import after_the_vote


def rows():
    workspace = after_the_vote()
    briefing = briefing_of(workspace)
    size = f"{len(briefing.exhibits)} exhibits"
    yield within(f"work out a briefing of {size}", partial(briefing_of, workspace), 2)
    for extension in FORMATS:
        yield within(f"write it as .{extension}", partial(briefing_file, briefing, extension), 10)
    yield within("make its link", partial(link_text, workspace), 0.1)
