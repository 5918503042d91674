"""The former place of `tccfem.beam.worked`, until every import names that."""

from tccfem.beam.worked import *  # noqa: F403
