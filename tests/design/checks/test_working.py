"""Each check keeps the steps to its numbers, and a calculator can follow them."""

import json
import pickle
from dataclasses import asdict, replace

import pytest

from tccfem import check, example, load_case
from tccfem.beam.design import RULES
from tccfem.beam.worked import Source
from tccfem.design.loading.rules import RULE_SETS
from tests.calculator import calculated


def assert_followed(line):
    values = [step.value for step in line.working]
    for wanted in (line.demand, line.resistance):
        assert wanted is None or pytest.approx(wanted, rel=1e-9, abs=1e-12) in values, line
    for step in (own for own in line.working if own.formula):
        # Each number is shown to six digits.
        assert calculated(step.numbers) == pytest.approx(step.value, rel=1e-4), step


def test_the_working_has_each_factor_with_its_source():
    beam = load_case(example("design"), {"design.gamma_c": 1.4})
    lines = check(beam, "gamma").checks
    sources = {step.symbol: step.source for line in lines for step in line.working}
    # As the table of sources in docs/design/index.md has them.
    assert [sources[key] for key in ("k_mod", "k_h")] == [Source.MEMORY] * 2
    assert [sources[key] for key in ("gamma_M", "alpha_cc")] == [Source.SECOND_HAND] * 2
    assert (sources["gamma_c"], sources["M_y"]) == (Source.GIVEN, Source.PAPER)


def test_the_working_is_copied_but_is_no_data():
    line = check(load_case(example("design")), "gamma").checks[0]
    assert len(pickle.loads(pickle.dumps(replace(line, x=0.0))).working) == len(line.working) > 0
    assert "working" not in json.dumps(asdict(line))


def test_the_design_table_agrees_with_the_records():
    assert tuple(RULE_SETS) == RULES
