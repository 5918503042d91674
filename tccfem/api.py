"""The names of `tccfem.__all__`. The command line does not import this, and so starts sooner."""

from inspect import isfunction

import tccfem
from tccfem.arguments import public
from tccfem.beam import *
from tccfem.beam.connectors.laws import Foschi
from tccfem.design.loading.states import at_state
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import load_case
from tccfem.io.case.case_writer import save_case
from tccfem.io.case.examples import example
from tccfem.methods import solve
from tccfem.result import Result
from tccfem.studies.assess.capacity import capacity
from tccfem.studies.assess.check import check
from tccfem.studies.compare.compare import compare
from tccfem.studies.compare.error_map import error_map
from tccfem.studies.compare.layouts import layouts
from tccfem.studies.compare.score import score
from tccfem.studies.creep import creep
from tccfem.studies.export import export
from tccfem.studies.failure.nonlinear import solve_nonlinear
from tccfem.studies.failure.push import push
from tccfem.studies.lab.lab import lab
from tccfem.studies.lab.validate import validate
from tccfem.studies.modes import modes
from tccfem.studies.optimize.optimize import optimize
from tccfem.studies.prestress import prestress
from tccfem.studies.scatter.scatter import scatter
from tccfem.studies.schedule import schedule
from tccfem.studies.spans.spans import spans
from tccfem.studies.sweep.sweep import sweep
from tccfem.views.notebook import show_as_tables
from tccfem.views.plot import plot, save_plot
from tccfem.views.report.report import report
from tccfem.views.scene.view import give_results_their_mesh, view

globals().update(
    {name: public(own) for name in tccfem.__all__ if isfunction(own := globals()[name])}
)
show_as_tables()
give_results_their_mesh()
