"""The design checks, by family.

A family's `demands` are what its clauses ask under load. Its `checks` judges those, and adds the
checks that need no load.
"""

from tccfem.design.checks import (
    buckling,
    concrete,
    connectors,
    crack_width,
    damage,
    ends,
    props,
    reinforcement,
    scope,
    serviceability,
    slab,
    supports,
    timber,
)
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check, governing

_UNDER_LOAD = (
    concrete,
    crack_width,
    timber,
    buckling,
    ends,
    damage,
    supports,
    props,
    reinforcement,
    connectors,
    serviceability,
)
CLAUSES = tuple(family.demands for family in _UNDER_LOAD)
FAMILIES = (*(family.checks for family in _UNDER_LOAD), slab.checks, scope.checks)

__all__ = ["CLAUSES", "FAMILIES", "Analysis", "Check", "governing"]
