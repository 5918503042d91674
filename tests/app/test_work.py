"""What a worker makes of a case, without a server."""

import pytest

from tccfem import example
from tccfem.app.drafts import Draft
from tccfem.app.order import Order
from tccfem.app.work import parts_of

DESIGN = Draft.of_file(example("design"))


def parts(kind, draft, **options):
    return list(parts_of(Order(kind, [draft], options)))


def deflection(draft):
    (table,) = (own["checks"] for own in parts("verdict", draft) if own["place"] == "checks")
    return next(row["amounts"] for row in table["rows"] if row["label"] == "Deflection")


def test_a_row_has_its_limit_and_never_that_of_the_case_before():
    shorter = DESIGN.with_text(DESIGN.text.replace('"5.5 m"', '"5 m"'))
    # The span over 250.
    assert [deflection(own).partition(" / ")[2] for own in (DESIGN, shorter)] == [
        "22.0 mm",
        "20.0 mm",
    ]


@pytest.mark.usefixtures("no_drawings")
def test_advice_names_a_tab_and_no_command():
    html = parts("schedule", DESIGN)[-1]["html"]
    assert "see the Checks tab" in html and "tccfem check" not in html


@pytest.mark.usefixtures("no_drawings")
def test_a_case_that_is_not_checked_gets_no_verdict_as_a_value_varies():
    options = {"field": "beam.span", "from": "3", "to": "9", "steps": "2", "show": "checks"}
    html = "".join(
        own.get("html", "") for own in parts("vary", Draft.of_file(example("floor")), **options)
    )
    assert "nothing is checked" in html and "<figure" in html and "FAILS" not in html


def test_layouts_want_reinforcement():
    assert "none of these beams" in parts("layouts", DESIGN)[0]["problem"]["text"]
