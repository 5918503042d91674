import json
from dataclasses import replace

import pytest

from tccfem import Support, at_state, check, compare, example, layouts, load_case, report, sweep
from tests.floors import dead, timber


def decision(name, **changes):
    changes = {key.replace("_", ".", 1): value for key, value in changes.items()}
    return compare(load_case(example(name), changes)).decision


@pytest.mark.parametrize(
    ("name", "changes", "status"),
    [
        ("design", {"beam_span": "5.2 m"}, "holds"),
        ("design", {"beam_span": "8 m"}, "fails"),
        ("false-pass", {}, "flips"),
        ("cizmar-checked", {"design_vibration": False, "design_gamma_connection": 1.2}, "cautious"),
        ("floor-point-load", {}, "unknown"),
        ("design", {"part_slab.width": "900 mm"}, "holds"),
        ("design", {"part_joist.width": "750 mm"}, "unknown"),
        ("design", {"design_bearing_length": None, "beam_span": "8 m"}, "fails"),
        ("design", {"design_rules": "cizmar"}, "unknown"),
        ("design", {"design_rules": "ts19103", "design_creep_coefficient": 1.0}, "unknown"),
    ],
)
def test_the_status_is_that_of_checking_by_each_model_alone(name, changes, status):
    found = decision(name, **changes)
    assert found.status == status
    assert bool(found.lacks) or status != "unknown"
    if status != "unknown":
        beam = load_case(example(name), {k.replace("_", ".", 1): v for k, v in changes.items()})
        fails = tuple(check(beam, model).status == "fails" for model in ("gamma", "fe1d"))
        assert fails == (status in ("cautious", "fails"), status in ("flips", "fails"))


def test_at_the_margin_the_elements_just_pass():
    closest = decision("false-pass").closest
    assert closest.name == "connector:1"
    factor = 1.3 * closest.margin / closest.by_hand
    at_margin = decision("false-pass", design_gamma_connection=factor).closest
    assert (at_margin.by_hand, at_margin.by_elements) == pytest.approx((closest.margin, 1))


def test_only_a_flip_is_called_unsafe(run):
    for name in ("design", "floor-point-load", "renovation", "soffit-strip", "false-pass"):
        status, out, _ = run("compare", example(name))
        assert status == 0 and ("unsafe" in out.lower()) == (name == "false-pass")
        assert max(map(len, out.splitlines())) <= 80


def test_errors_are_ranked_by_their_effect_on_a_check(run):
    out = run("compare", example("false-pass")).out
    # The slab's tension is the furthest off, but enters no check.
    assert (
        out.index("Connector force is")
        < out.index("Deflection is")
        < out.index("Tension in slab is")
    )


def test_waste_is_told(run):
    changes = ["design.vibration=false", "design.gamma_connection=1.2"]
    out = run("compare", example("cizmar-checked"), *(f"--set={own}" for own in changes)).out
    assert "too cautious" in out and "wastes material" in out


def test_the_warnings_of_the_checks_come_with_their_decision():
    found = compare(timber(4000, 100, 300, dead(1))).decision
    assert found.status == "holds" and any("no self-weight" in own for own in found.warnings)


def test_a_limit_state_changes_the_peaks_and_not_the_decision(run):
    data = json.loads(run("compare", example("false-pass"), "--limit-state=uls", "--json").out)
    assert data["decision"]["status"] == "flips" and data["decision"]["missed"] == ["connector:1"]
    assert compare(at_state(load_case(example("false-pass")), "uls")).decision.status == "unknown"


def test_corrected_is_shown_but_judged_only_when_named():
    beam = load_case(example("floor"))
    assert "corrected" in compare(beam).results and list(compare(beam).status) == ["gamma"]
    assert compare(beam, models=["corrected"]).status["corrected"] == "reliable"


@pytest.mark.usefixtures("no_drawings")
def test_a_sweep_layouts_and_the_report_give_the_same_decision(tmp_path):
    study = sweep(example("design"), {"beam.span": "5.2m,8m"}, models="decision")
    assert list(study.columns["decision.status"]) == ["holds", "fails"]
    beam = load_case(example("soffit-strip"), {"design.deflection_final": "L/225"})
    beam = replace(beam, design=replace(beam.design, deflection_instant=200))
    found = layouts({"strip": beam})
    assert found.rows[-1].decision == compare(beam).decision.status == "flips"
    assert any("UNSAFE" in note for note in found.notes)
    report(example("false-pass"), tmp_path / "a.html", refine=0.5)
    assert "The gamma method is UNSAFE here" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_function_is_judged_under_its_name_in_what_it_gives():
    def rule_of_thumb(beam):
        return {"deflection": beam.length / 500}

    found = compare(load_case(example("floor")), method=rule_of_thumb)
    (own,) = (verdict for verdict in found.verdicts if verdict.model == "rule_of_thumb")
    reference = found.results["fe1d"].peaks["deflection"].value
    assert (own.value, own.error) == pytest.approx((12, 12 / reference - 1))
    assert found.to_dict()["models"]["rule_of_thumb"] == {"deflection": 12}
    assert "rule_of_thumb" in found._repr_html_()


@pytest.mark.parametrize("rules", ["en1995", "ts19103", "tajnik", "cizmar"])
@pytest.mark.parametrize("name", ["design", "renovation"])
def test_every_set_of_rules_comes_to_its_checks(name, rules):
    assert decision(name, design_rules=rules).checks


def test_where_gamma_has_no_rule_the_elements_check_alone():
    clamps = [Support(at=x, type="clamp") for x in (0.0, 5500.0)]
    beam = replace(load_case(example("design")), supports=clamps)
    assessment, found = check(beam), compare(beam).decision
    assert assessment.models == ("fe1d",)
    assert found.status == "unknown" and assessment.status in found.lacks[0]


def test_a_formula_is_not_recommended_where_it_passes_too():
    beam = load_case(example("design"))
    elements, corrected = (check(beam, model).governing for model in ("fe1d", "corrected"))
    limit = (elements.resistance + corrected.resistance) / 2  # a frequency between the two
    found = decision("design", design_vibration_frequency=f"{limit} Hz")
    assert found.status == "flips" and not found.instead


def test_vibration_on_two_spans_is_not_shown_as_checked_by_hand():
    one = load_case(example("design"), {"beam.span": "15 m"})
    beam = replace(one, supports=[Support(at=x) for x in (0.0, 7500.0, 15000.0)])
    assert not any(c.name == "floor_frequency" and c.ratio for c in check(beam, "gamma").checks)
    found = compare(beam)
    assert {own.name for own in found.decision.checks if own.borrowed} >= {"floor_frequency"}
    assert "No hand formula fits" in found._repr_html_()
