"""What the room calls each reference point."""

from engine.charts import words
from engine.result import Result


def point_names(result: Result) -> dict[str, str]:
    spr = words.spr_name(result.stock.settings.spr_target)
    return {"f_spr": spr, "f_01": "F0.1", "f_max": "Fmax", "f_msy": "Fmsy"}
