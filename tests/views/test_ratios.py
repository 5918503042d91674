from dataclasses import replace

from tccfem.views.studies.ratios import worst_of
from tests.made_once import checked


def test_a_check_that_was_not_made_ranks_between_a_pass_and_a_failure():
    governing = checked("design").governing
    passes, fails = (replace(governing, ratio=own) for own in (0.9, 1.2))
    for demand in (None, 5000.0):
        not_made = replace(governing, demand=demand, ratio=None, lacks="a resistance")
        assert worst_of([passes, not_made]) is not_made
        assert worst_of([not_made, fails]) is fails
