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
from tccfem.beam.laws import Foschi
from tccfem.design.states import at_state as _at_state
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case import load_case as _load_case
from tccfem.io.examples import example as _example
from tccfem.models import solve as _solve
from tccfem.result import Result
from tccfem.studies.capacity import capacity as _capacity
from tccfem.studies.check import check as _check
from tccfem.studies.compare import compare as _compare
from tccfem.studies.creep import creep as _creep
from tccfem.studies.error_map import error_map as _error_map
from tccfem.studies.export import export as _export
from tccfem.studies.lab import lab as _lab
from tccfem.studies.layouts import layouts as _layouts
from tccfem.studies.modes import modes as _modes
from tccfem.studies.nonlinear import solve_nonlinear as _solve_nonlinear
from tccfem.studies.optimize import optimize as _optimize
from tccfem.studies.push import push as _push
from tccfem.studies.sweep import sweep as _sweep
from tccfem.studies.validate import validate as _validate
from tccfem.views.notebook import plot as _plot
from tccfem.views.notebook import show_as_tables
from tccfem.views.report import report as _report
from tccfem.views.view import view as _view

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
