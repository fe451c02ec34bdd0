"""A Plotly specification made quick for a page to send and for a browser to draw."""

import hashlib
import pickle
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
import plotly.graph_objects as go

from engine.charts.on_screen import Spec


class Prepared(go.Figure):  # type: ignore[misc]
    """A page only serialises its figure, and a plain one would be copied twice over first.

    Streamlit hands Plotly each chart twice. Plotly skips the copy if `datarevision` is unchanged
    and the layout has no free-form object (`template`, `meta`), which it compares by identity.
    """

    def __init__(self, spec: Spec) -> None:
        super().__init__(layout={"template": {}}, _validate=False)
        # Not a constant: Plotly would then keep old numbers in a chart that is updated in place.
        revision = hashlib.sha256(pickle.dumps(spec)).hexdigest()
        self._spec = {
            "data": list(_with_points_joined(spec["data"])),
            "layout": spec["layout"] | {"datarevision": revision},
        }

    def to_dict(self) -> Spec:
        return self._spec


def _with_points_joined(traces: Iterable[Spec]) -> Iterator[Spec]:
    """Plotly's time goes by the trace, so each run of lone points on one panel becomes one."""

    def run_of(trace: Spec) -> tuple[str, bool] | None:
        is_lone = trace.get("mode") == "markers" and len(trace["x"]) == 1
        return (trace["xaxis"], "hovertemplate" in trace) if is_lone else None

    for run, members in groupby(traces, run_of):
        alike = list(members)
        yield from alike if run is None else [_joined(alike)]


def _joined(points: list[Spec]) -> Spec:
    def by_point(parts: list[Spec], *keys: str) -> Spec:
        return {
            key: [np.ravel(part[key]).item() for part in parts] for key in keys if key in parts[0]
        }

    markers = [point["marker"] for point in points]
    marker = by_point(markers, "color", "size", "symbol", "opacity")
    marker["line"] = by_point([each["line"] for each in markers], "color", "width")
    return points[0] | by_point(points, "x", "y", "hovertemplate") | {"marker": marker}
