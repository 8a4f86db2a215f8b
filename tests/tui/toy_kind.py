"""A kind of node that exists only in the tests: a file of numbers, whose result is their mean.

It is all that a new kind needs, and `register` adds its one line to each register.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from tui_sesame.charts.chart import Axis, Chart, Line, Panel
from tui_sesame.cli import console, run_tables
from tui_sesame.export.report.content import NodeReport
from tui_sesame.export.report.document import Chapter, Paragraph
from tui_sesame.export.report.register import NODE_REPORTS
from tui_sesame.findings import Remedy, fault, fault_verdict
from tui_sesame.formats.atomic import write_text
from tui_sesame.parameters import Settings, declare
from tui_sesame.project.kinds.kind import NodeKind, Product, Recipe
from tui_sesame.project.kinds.register import KINDS
from tui_sesame.project.node import Node
from tui_sesame.tui.kinds.register import WORKBENCH_KINDS
from tui_sesame.tui.state.kind import WorkbenchKind
from tui_sesame.tui.state.view import Numbers, Tab, View
from tui_sesame.tui.toolkit.action import Action, Scope
from tui_sesame.tui.toolkit.dialogs.fields import FormSection, fields_of
from tui_sesame.tui.toolkit.lines import text


@dataclass(frozen=True, kw_only=True)
class TallySettings(Settings):
    tally_gain: float = declare("number", 1.0, "Gain", "Multiplies every value.", "Tally")


@dataclass(frozen=True)
class Tally(Node):
    kind = "tallies"

    path: Path = Path()
    settings: TallySettings = field(default_factory=TallySettings)

    @property
    def files(self):
        return (self.path,)

    def with_files_moved(self, places):
        return replace(self, path=places.get(self.path, self.path))


@dataclass(frozen=True)
class TallySummary:
    mean: float

    @property
    def findings(self):
        negative = fault("negative_mean", "The mean is below 0.", Remedy("Check $tally_gain."))
        return (negative,) if self.mean < 0 else ()

    @property
    def verdict(self):
        return fault_verdict(self.findings) or "sound"


def values_of(tally):
    return np.loadtxt(tally.path) * tally.settings.tally_gain


def _compute(tally, progress):
    mean = float(values_of(tally).mean())

    def write(base):
        write_text(base.with_name(f"{base.name}.txt"), f"{mean:g}")

    return Product({"mean": mean}, {"mean": mean}, write)


class TallyKind(NodeKind):
    key, noun = Tally.kind, "tally file"

    def decode(self, table, paths):
        settings = table.table("settings").settings(TallySettings())
        return Tally(table.text("name"), paths.found(table.text("file")), settings)

    def encode(self, node, paths):
        stored = node.settings.stored()
        return {"name": node.name, "file": paths.stored(node.path), "settings": stored}

    def recipe(self, project, node):
        return Recipe(node.settings.stored(), node.files)

    def task(self, project, node):
        return partial(_compute, node)

    def summary(self, stored):
        return TallySummary(**stored)

    def record(self, store, node, naming):
        return store.body(node)


def _say_table(outcomes, model):
    rows = [[o.name, f"{o.summary.mean:g}", o.summary.verdict] for o in outcomes]
    console.say_table([["Tally", "Mean", "Verdict"], *rows])


def _report(survey, tally, progress):
    words = f"The mean of {tally.name} is {values_of(tally).mean():g}."
    return NodeReport([Chapter(tally.name, [Paragraph(words)])])


def _chart(workspace):
    tally = workspace.node_as(Tally)
    values = workspace.memo.get(("tally", tally), "Reading", lambda _: values_of(tally))
    workspace.statuses.record(tally, TallySummary(float(values.mean())))
    line = Line(x=np.arange(len(values), dtype=float), y=values)
    return Chart("tally", f"{tally.name}: values", ((Panel(Axis("Row"), Axis("Value"), (line,)),),))


def _numbers(workspace):
    return Numbers((".txt",), partial(np.savetxt, X=values_of(workspace.node)))


def _change(workspace, values):
    tally = workspace.node_as(Tally)
    workspace.edit_node("change the gain", replace(tally, settings=tally.settings.changed(values)))


def _flip(workspace):
    _change(workspace, {"tally_gain": -workspace.node.settings.tally_gain})


class TallyWorkbenchKind(WorkbenchKind):
    key = Tally.kind
    tabs = (Tab("Values", (View("Values", _chart, numbers=_numbers),)),)
    scopes = (Scope(key, "For a tally", (Action("flip", ("T f",), "Flip the sign", _flip),)),)
    menus = {"T": "tally"}  # noqa: RUF012

    def recognise(self, paths, progress):
        return [Tally(path.stem, path) for path in paths if path.suffix == ".tally"]

    def result_label(self, workspace, node, summary):
        return [text(f"mean {summary.mean:g}")]

    def facts(self, workspace, node):
        return [("File", node.path.name)]

    def form_fields(self, workspace):
        return fields_of([FormSection(workspace.node.settings, partial(_change, workspace))])

    def reset_settings(self, workspace):
        _change(workspace, TallySettings().values())


def register(monkeypatch):
    monkeypatch.setitem(KINDS, Tally.kind, TallyKind())
    monkeypatch.setitem(run_tables.TABLES, Tally.kind, _say_table)
    monkeypatch.setitem(NODE_REPORTS, Tally.kind, _report)
    monkeypatch.setitem(WORKBENCH_KINDS, Tally.kind, TallyWorkbenchKind())
