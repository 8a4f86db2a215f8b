"""The actions for arrays, and their keys."""

from functools import partial
from typing import TYPE_CHECKING

from tui_sesame.project.kinds.array.model import ArraySite
from tui_sesame.tui.toolkit.action import ALONG_AXIS, Action, Scope
from tui_sesame.tui.toolkit.late import LateModule

if TYPE_CHECKING:
    from tui_sesame.tui.kinds.array import actions, inverting
else:
    actions = LateModule("tui.kinds.array.actions")
    inverting = LateModule("tui.kinds.array.inverting")

# fmt: off
ARRAY_SCOPES = (
    Scope("dispersion", "On the dispersion curves", (
        Action("move_point", (*ALONG_AXIS, "up", "down"),
               "Select a point; up and down change the curve",
               actions.move_point, "point", by_key=True),
        Action("drop_point", ("d",), "Drop the point, or restore it", actions.toggle_point, "drop"),
        Action("drop_lower", ("<",), "Drop it and all at lower frequencies",
               partial(actions.drop_side, side=-1)),
        Action("drop_higher", (">",), "Drop it and all at higher frequencies",
               partial(actions.drop_side, side=1)),
        Action("restore_points", ("D",), "Back to the automatic valid range",
               actions.restore_points),
    )),
    Scope(ArraySite.kind, "For an array", (
        Action("array_recordings", ("A a",), "Recordings of the array", actions.set_recordings),
        Action("array_coordinates", ("A c",), "Coordinates of its sensors",
               actions.set_coordinates),
        Action("huddle", ("A t",), "Huddle test", actions.set_huddle),
        Action("array_parameters", ("A p",), "Load the array's parameters",
               actions.import_parameters),
        Action("waveforms", ("E w",), "Export pages of waveforms", actions.export_waveforms),
    )),
    Scope("profiles", "For an array or a shot line", (
        Action("invert", ("i",), "Invert for the Vs profile; Esc keeps the best so far",
               inverting.invert, "invert"),
        Action("edit_ranges", ("A r",), "Edit the search ranges", inverting.edit_ranges),
        Action("import_ranges", ("A l",), "Load search ranges", inverting.import_ranges),
        Action("propose_ranges", ("A R",), "Propose the ranges anew", inverting.propose_ranges),
        Action("edit_model", ("A m",), "Edit a model by hand", inverting.edit_model),
        Action("forget_model", ("A M",), "Forget that model", inverting.forget_model),
        Action("hv_site", ("A h",), "Choose the H/V site to compare with", actions.set_hv_site),
        Action("merge", ("A j",), "Join another array or line, to invert them together",
               inverting.merge),
    )),
    Scope("everywhere", "Everywhere", (
        Action("new_array", ("o A",), "New array", actions.new_array),
        Action("plan_array", ("o L",), "Plan an array's layout", actions.plan_array),
    )),
)
# fmt: on
