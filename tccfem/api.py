"""The names of `tccfem.__all__`. The command line does not import this, and so starts sooner."""

from tccfem.arguments import public
from tccfem.beam import (
    Beam,
    Connection,
    Design,
    Material,
    Part,
    PointLoad,
    Reinforcement,
    SelfWeight,
    StrainLoad,
    Support,
    UniformLoad,
    Zone,
)
from tccfem.beam.connectors.laws import Foschi
from tccfem.design.loading.states import at_state as _at_state
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import load_case as _load_case
from tccfem.io.case.examples import example as _example
from tccfem.methods import solve as _solve
from tccfem.result import Result
from tccfem.studies.assess.capacity import capacity as _capacity
from tccfem.studies.assess.check import check as _check
from tccfem.studies.compare.compare import compare as _compare
from tccfem.studies.compare.error_map import error_map as _error_map
from tccfem.studies.compare.layouts import layouts as _layouts
from tccfem.studies.creep import creep as _creep
from tccfem.studies.export import export as _export
from tccfem.studies.failure.nonlinear import solve_nonlinear as _solve_nonlinear
from tccfem.studies.failure.push import push as _push
from tccfem.studies.lab.lab import lab as _lab
from tccfem.studies.lab.validate import validate as _validate
from tccfem.studies.modes import modes as _modes
from tccfem.studies.optimize.optimize import optimize as _optimize
from tccfem.studies.sweep.sweep import sweep as _sweep
from tccfem.views.notebook import plot as _plot
from tccfem.views.notebook import show_as_tables
from tccfem.views.report.report import report as _report
from tccfem.views.scene.view import view as _view

at_state = public(_at_state)
capacity = public(_capacity)
check = public(_check)
compare = public(_compare)
creep = public(_creep)
error_map = public(_error_map)
example = public(_example)
export = public(_export)
lab = public(_lab)
layouts = public(_layouts)
load_case = public(_load_case)
modes = public(_modes)
optimize = public(_optimize)
plot = public(_plot)
push = public(_push)
report = public(_report)
solve = public(_solve)
solve_nonlinear = public(_solve_nonlinear)
sweep = public(_sweep)
validate = public(_validate)
view = public(_view)

show_as_tables()
