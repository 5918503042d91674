"""Whatever the API returns, as tables in a notebook."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from tccfem.beam import Beam
from tccfem.result import Result
from tccfem.studies.assess.capacity import Capacities
from tccfem.studies.assess.check import Assessment
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.compare.error_map import ErrorMap
from tccfem.studies.compare.layouts import Layouts
from tccfem.studies.compare.score import Score
from tccfem.studies.creep import Creep
from tccfem.studies.failure.push import Push
from tccfem.studies.lab.lab import Laboratory
from tccfem.studies.lab.validate import Validation
from tccfem.studies.modes import Modes
from tccfem.studies.optimize.optimum import Optimum
from tccfem.studies.prestress import Prestressing
from tccfem.studies.scatter.scatter import Scatter
from tccfem.studies.schedule import Schedule
from tccfem.studies.spans.table import SpanTable
from tccfem.studies.sweep.sweep import Sweep
from tccfem.views.blocks import Block
from tccfem.views.report.inputs import inputs_blocks
from tccfem.views.studies.assessment import assessment_blocks
from tccfem.views.studies.capacities import capacities_blocks
from tccfem.views.studies.comparison import comparison_blocks
from tccfem.views.studies.creep import creep_blocks
from tccfem.views.studies.error_map import map_blocks
from tccfem.views.studies.laboratory import laboratory_blocks
from tccfem.views.studies.layouts import layouts_blocks
from tccfem.views.studies.modes import modes_blocks
from tccfem.views.studies.optimum import optimum_blocks
from tccfem.views.studies.prestress import prestress_blocks
from tccfem.views.studies.push import push_blocks
from tccfem.views.studies.scatter import scatter_blocks
from tccfem.views.studies.schedule import schedule_blocks
from tccfem.views.studies.score import score_blocks
from tccfem.views.studies.solution import result_blocks
from tccfem.views.studies.spans import span_blocks
from tccfem.views.studies.sweep import sweep_blocks
from tccfem.views.studies.validation import validation_blocks
from tccfem.views.text.markup import html

View = Callable[[Any], Iterable[Block]]
_TABLES: dict[type, View] = {
    Beam: partial(inputs_blocks, design=False),
    Result: result_blocks,
    Comparison: comparison_blocks,
    Assessment: assessment_blocks,
    Capacities: capacities_blocks,
    Creep: creep_blocks,
    ErrorMap: map_blocks,
    Laboratory: laboratory_blocks,
    Layouts: layouts_blocks,
    Modes: modes_blocks,
    Optimum: optimum_blocks,
    Prestressing: prestress_blocks,
    Push: push_blocks,
    Scatter: scatter_blocks,
    Schedule: schedule_blocks,
    Score: score_blocks,
    SpanTable: span_blocks,
    Sweep: sweep_blocks,
    Validation: validation_blocks,
}


def show_as_tables() -> None:
    """Give each class its command's output as HTML. They cannot import their views themselves."""
    for kind, show in _TABLES.items():
        kind._repr_html_ = lambda own, show=show: html(show(own))  # type: ignore[attr-defined]


def blocks_of(subject: object) -> Iterable[Block]:
    return next(view for kind, view in _TABLES.items() if isinstance(subject, kind))(subject)
