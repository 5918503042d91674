import math

import pytest
from pypdf import PdfReader

from tccfem import InputError, Project, check, example, load_case, save_case
from tccfem.beam.worked import mechanics
from tccfem.studies.assess.envelopes import envelopes
from tccfem.views.report.formulas import line_of
from tccfem.views.report.report import report

MARKUP = '#panic("x") $a_b$ *c* <b>&amp;</b> @d ] \\ {{ 7 * 7 }} γ'


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "report.pdf"
    names = ("project.name", "project.checker", "load.finishes.name")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tccfem.studies.assess.report.attempt", _without_solids)
        changes = dict.fromkeys(names, MARKUP) | {"fire.duration": "60 min"}
        report(example("screwed-renovation"), path, set=changes)
    return PdfReader(path)


def _without_solids(make):
    return "too slow for a test" if "reference" in make.keywords else make()


def test_the_first_page_has_the_fields_as_text_and_the_decision(pdf):
    text = "".join(pdf.pages[0].extract_text().split())
    assert text.count("".join(MARKUP.split())) == 2
    assert "FAILS.Governing:slabthickness" in text  # 60 mm, and REI 60 wants 80
    assert "boards" in text and f"Page1of{len(pdf.pages)}" in text


def test_the_main_part_fits_in_twelve_pages(pdf):
    chapters = [own for own in pdf.outline if not isinstance(own, list)]
    appendix = next(own for own in chapters if own.title.startswith("Appendix"))
    assert pdf.get_destination_page_number(appendix) <= 12  # counted from 0


def typed(piece):
    """What a reader would key into a calculator."""
    forms = {"over": "(({})/({}))", "power": "{}**({})", "root": "sqrt({})"}
    keys = str.maketrans({"×": "*", "·": "*", "−": "-", "π": "pi", "\u2009": ""})
    text = ""
    for kind, *parts in piece:
        parts = [own.translate(keys) if isinstance(own, str) else typed(own) for own in parts]
        form = "abs({1})" if kind == "fence" and parts[0] == "|" else "{}" * len(parts)
        text += forms.get(kind, form).format(*parts)
    return text


def calculated(step):
    """The typeset numbers of a step, or None if it shows none."""
    line = line_of(step)
    equals = [n for n, node in enumerate(line) if node == ["sign", "="]]
    if len(equals) == 3:
        keys = vars(math) | {"arctan": math.atan, "ln": math.log}
        return eval(typed(line[equals[1] + 1 : equals[2]]), keys)


@pytest.mark.parametrize(
    "formula",
    [
        "a - (b - c)",
        "a / (b * c)",
        "a / b / c",
        "b**2 * c",
        "(a**2)**0.5",
        "-(a + b) * abs(b)",
        f"c / ({' + '.join(['a * b'] * 9)}) * a",
        f"sqrt({' + '.join(['a * a'] * 9)})**3",
    ],
)
def test_typesetting_keeps_the_arithmetic(formula):
    step = mechanics(f"y = {formula}").worked(a=12600.0, b=-3.0, c=2e-5)
    assert calculated(step) == pytest.approx(step.value)


def test_a_calculator_follows_the_typeset_working():
    found = check(load_case(example("screwed-renovation"), {"fire.duration": "60 min"}), "gamma")
    passages = {passage for line in found.checks for passage in found.working(line)}
    pairs = [(calculated(step), step) for own in passages for step in own.steps]
    assert sum(value is not None for value, _ in pairs) > 100
    for value, step in pairs:
        # Five digits are shown, and a difference of two numbers loses some.
        assert value is None or value == pytest.approx(step.value, rel=2e-3, abs=1e-4), step


def test_the_envelopes_of_two_spans_are_those_of_the_tables(tmp_path):
    (path := tmp_path / "beam.toml").write_text(
        """
        beam = {length = "8 m"}
        support = [{at = "0 m"}, {at = "4 m"}, {at = "8 m"}]
        part = [{name = "joist", material = "C24", width = "100 mm", height = "200 mm"}]
        load = [{type = "uniform", value = "2 kN/m", action = "imposed", category = "A"}]
        """
    )
    beam = load_case(path, {"design.vibration": False})
    found = {own.quantity: own for own in envelopes(check(beam, "gamma"))}
    q, span = 1.5 * 2, 4000
    # Both spans loaded: q l² / 8 and 5 q l / 8. One span: 49 q l² / 512.
    assert found["moment"].least.min() == pytest.approx(-q * span**2 / 8, rel=1e-3)
    assert found["moment"].largest.max() == pytest.approx(49 * q * span**2 / 512, rel=1e-3)
    assert found["shear"].largest.max() == pytest.approx(5 * q * span / 8, rel=1e-3)
    assert "slip" not in found


def test_the_project_is_saved_and_a_long_field_refused(tmp_path):
    beam = load_case(example("floor"), {"project.author": MARKUP, "project.number": "014"})
    save_case(beam, tmp_path / "a.toml")
    assert load_case(tmp_path / "a.toml").project == Project(author=MARKUP, number="014")
    with pytest.raises(InputError, match=r"project\.name.*at most 200"):
        load_case(example("floor"), {"project.name": "a" * 201})
