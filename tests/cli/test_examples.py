"""Every example goes through the main commands."""

import pytest

from tccfem import check, example
from tccfem.io.case.examples import examples
from tests.made_once import checked

PASSING = (
    "clt-topping",
    "design",
    "prestressed-strip",
    "renovation",
    "screwed-renovation",
    "screws",
    "whole-floor",
)


@pytest.mark.parametrize("name", examples())
def test_it_is_solved_compared_and_checked_within_80_columns(run, monkeypatch, name):
    found = checked(name)

    def checked_once(beam, model=None, *, refine=1):
        is_same = (beam, model, refine) == (found.beam, None, 1)
        return found if is_same else check(beam, model, refine=refine)

    for module in ("cli.check", "studies.assess.decision"):
        monkeypatch.setattr(f"tccfem.{module}.check", checked_once)
    for command, wanted in {"solve": 0, "compare": 0, "check": int(name not in PASSING)}.items():
        status, out, _ = run(command, example(name))
        assert status == wanted, command
        assert max(map(len, out.splitlines())) <= 80, command
