"""Layered parts in every model."""

from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import InputError, Material, NotApplicableError, Part, StrainLoad, UniformLoad, solve
from tccfem.beam.values import column
from tccfem.fe.solid.body import body_of
from tccfem.fe.solid.elasticity import moduli
from tccfem.methods import run
from tccfem.views.report.calculation import calculation
from tccfem.views.report.inputs import inputs_blocks
from tccfem.views.text.markup import html
from tests.calculator import calculated
from tests.layups import BOARDS, CL24, FIVE, LAYUPS, RIBBED, STRIP, TOPPED, alone, panel


@pytest.mark.parametrize(
    ("layers", "G_R", "span", "gamma", "EI"),
    [
        ([30] * 5, 65, 4600, 0.930585, 2.39959e12),
        ([30, 40, 30], 65, 4000, 0.938293, None),
        ([30, 20, 30, 40, 30, 20, 30], 50, 6000, 0.91655, 5.4417e12),
    ],
)
def test_the_extended_gamma_method(layers, G_R, span, gamma, EI):
    """The first two are test values of the program juhu-tha/babo; the third is a recalculation."""
    boards = Material(kind="timber", E=11550, G23=G_R)
    (working,) = solve(alone(panel(*layers, material=boards), span), "gamma").working
    assert working["gamma:panel, layer 1"] == pytest.approx(gamma, rel=1e-5)
    assert EI is None or working["EI_ef"] == pytest.approx(EI, rel=1e-5)


def test_a_cross_layer_and_a_joint_are_springs_in_a_row():
    """By the method's usual form, (D + C) u = C a, which the code does not use."""
    E, t, z = np.array([31000, 11000, 11000]), np.array([100, 60, 60]), np.array([220, 120, 30])
    EA, links = E * t * 1e3, [1 / (250 / 120e3 + 20 / 50e3), 50e3 / 30]
    a, steps = z - EA @ z / EA.sum(), np.diff(np.eye(3), axis=0)
    C = steps.T * links @ steps
    u = np.linalg.solve(np.diag(np.pi**2 * EA / 8000**2) + C, C @ a)
    EI = EA @ (t**2 / 12 + a * u)
    station = solve(LAYUPS["topped across"], "gamma").to_dict([2000])["stations"][0]["parts"][
        "panel"
    ]
    assert station["stress_top"] == 0
    assert station["stress_bottom"] == pytest.approx(11000 * (30 - u[2]) * 8.5 * 6e6 / EI)
    flows = 8.5 * 2000 * np.cumsum(EA * u) / EI
    assert station["rolling_shear"] == pytest.approx(flows.max() / 1000)


# Deflection, the stress at the soffit and rolling shear, from a Fourier series for plane stress.
@pytest.mark.parametrize(("model", "within"), [("fe1d", 0.004), ("fe2d", 0.002)])
@pytest.mark.parametrize(
    ("beam", "x", "expected"),
    [
        (alone(panel(40, 40, 40), 2400, 8), 600, (2.0893, 2.01826, 0.055397)),
        (alone(FIVE), 1000, (7.75944, 2.66726, 0.0592446)),
        (TOPPED, 1500, (12.9219, 3.55191, 0.0986074)),
    ],
)
def test_elements_meet_a_fourier_series(model, within, beam, x, expected):
    (station,) = solve(beam, model, smeared=True).to_dict([x])["stations"]
    own = station["parts"]["panel"]
    found = station["deflection"], own["stress_bottom"], own["rolling_shear"]
    assert found == pytest.approx(expected, rel=within)


@pytest.mark.parametrize("name", LAYUPS)
def test_beam_elements_and_plane_stress_agree(name):
    beam = LAYUPS[name]
    line, plane = (solve(beam, model, smeared=True) for model in ("fe1d", "fe2d"))
    ours, theirs = (r.to_dict([1000])["stations"][0]["parts"]["panel"] for r in (line, plane))
    # A web between two flanges shears almost uniformly, so a part's factor 5/6 makes it too soft.
    within = 0.045 if name == "glued box" else 0.01
    assert line.deflection(1000) == pytest.approx(plane.deflection(1000), rel=within)
    for key in ("stress_top", "stress_bottom", "rolling_shear", "shear_force", "shear_stress_max"):
        assert ours[key] == pytest.approx(theirs[key], rel=2 * within, abs=0.003), key


@pytest.mark.parametrize("model", ["transformed", "gamma", "fe1d"])
@pytest.mark.parametrize("name", LAYUPS)
def test_the_layers_add_up_to_the_statics(name, model):
    beam, x = LAYUPS[name], 1000
    result = solve(beam, model, smeared=True)
    q, left = beam.loads[0].value, result.reactions[0]
    assert result.section_moment(x) == pytest.approx(left * x - q * x**2 / 2)
    shear = sum(part.shear_force(x) for part in result.parts.values())
    assert shear == pytest.approx(left - q * x, rel=1e-4)


def test_a_solid_agrees_where_nothing_strains_across():
    """Without Poisson's ratios a panel is in plane stress."""
    slack = replace(BOARDS, nu12=0, nu13=0, nu23=0)
    beam = alone(panel(40, 30, 40, width=200, material=slack), 2400)
    plane, solid = (solve(beam, m).to_dict([600])["stations"][0] for m in ("fe2d", "fe3d"))
    assert solid["deflection"] == pytest.approx(plane["deflection"], rel=1e-3)
    assert solid["parts"]["panel"] == pytest.approx(plane["parts"]["panel"], rel=0.01, abs=1e-3)


def test_a_turned_material_is_the_same_tensor():
    wood = replace(BOARDS, E3=500, G13=600, nu12=0.3, nu13=0.45, nu23=0.5)
    swapped = np.ix_(*[[1, 0, 2, 4, 3, 5]] * 2)  # x and y change places
    assert moduli(wood.turned, 3) == pytest.approx(moduli(wood, 3)[swapped])


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_lengthwise_layers_are_one_piece(model):
    """Also under a free strain, which the two forms of the gamma method reach by other ways."""
    loads = [*TOPPED.loads, StrainLoad(part="slab", value=-4e-4)]
    split = panel(180) if model == "fe1d" else panel(50, 130, directions=[0, 0])
    whole = Part(name="panel", material=BOARDS, width=1000, height=180)
    one, other = (
        solve(replace(TOPPED, parts=[TOPPED.parts[0], own], loads=loads), model).peaks
        for own in (split, whole)
    )
    assert {k: p.value for k, p in one.items()} == pytest.approx(
        {k: p.value for k, p in other.items()}
    )


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_a_batch_has_each_beams_own_answer(model):
    def beam(t, G_R):
        own = panel(40, t, 40, 30, 2 * t, material=replace(BOARDS, G23=G_R))
        return replace(TOPPED, parts=[TOPPED.parts[0], own], reinforcement=[STRIP])

    rows = [(20.0, 50.0), (35.0, 90.0)]
    batch = solve(beam(*map(column, zip(*rows, strict=True))), model).peaks
    for number, own in enumerate(rows):
        for quantity, peak in solve(beam(*own), model).peaks.items():
            assert batch[quantity].value[number] == pytest.approx(peak.value)


@pytest.mark.parametrize("model", ["gamma", "fe1d", "fe2d"])
def test_stages_add_up(model):
    wet = UniformLoad(value=2.5, carried_by=["panel"])
    beams = replace(TOPPED, loads=[*TOPPED.loads, wet]), TOPPED, alone(TOPPED.parts[1], 8000, 2.5)
    both, *each = (solve(b, model, smeared=True).parts["panel"].at(1500) for b in beams)
    for key in ("stress_top", "stress_bottom", "shear_force", "moment"):
        assert both[key] == pytest.approx(each[0][key] + each[1][key])
    assert both["rolling_shear"] == pytest.approx(sum(e["rolling_shear"] for e in each), rel=0.02)


def test_compare_goes_on_without_the_models_that_take_no_layers():
    found = tccfem.compare(alone(FIVE))
    assert set(found.not_applicable) == {"fossetti", "exact", "corrected"}
    assert all('layers, and "panel"' in why for why in found.not_applicable.values())
    verdicts = {verdict.quantity: verdict for verdict in found.verdicts}
    assert set(found.status) == {"gamma"} and "rolling_shear:panel" in verdicts
    # A uniform load is nearly a sine, and the cross layers have 0.4% of the second moment.
    causes = verdicts["deflection"].causes
    share = 370 * 2 * (20**3 / 12 + 20 * 30**2) / (11000 * (3 * 40**3 / 12 + 80 * 60**2))
    assert abs(causes["load_shape"]) < 0.003
    assert causes["cross_layers"] == pytest.approx(share, rel=0.15)


@pytest.mark.parametrize("name", LAYUPS)
def test_a_calculator_gives_every_step(name):
    for method in ("gamma", "transformed"):
        steps = [step for _, block in calculation(LAYUPS[name], method) for step in block]
        assert {"EI_ef", "tau_R"} <= {step.symbol for step in steps}
        for step in (step for step in steps if step.numbers):
            slack = 1e-4 if step.unit in ("mm", "MPa") else 0
            assert calculated(step.numbers) == pytest.approx(step.value, rel=1e-3, abs=slack), step


def test_clt_creeps_by_its_own_k_def():
    """One material creeps in proportion, and its stresses stay."""
    beam = alone(replace(FIVE, material=CL24))
    peaks = tccfem.creep(beam, years=10_000, steps=10).peaks
    assert peaks["deflection"][-1] == pytest.approx(1.8 * peaks["deflection"][0], rel=1e-4)
    assert peaks["rolling_shear:panel"][-1] == pytest.approx(
        peaks["rolling_shear:panel"][0], rel=1e-3
    )


def test_the_first_mode_is_near_that_of_the_gamma_method():
    """Its shape is a sine, for which the method leaves out only the lengthwise layers' shear."""
    found = tccfem.modes(alone(FIVE), 1)
    assert found.frequencies == pytest.approx(found.hand, rel=0.005)


def test_a_short_panel_fails_in_rolling_shear():
    beam = alone(panel(40, 40, 40, material=CL24), 1500)
    pushed = tccfem.push(beam, steps=2)
    assert (pushed.failure.mode, pushed.failure.cause) == ("timber", "rolling shear")
    elastic = run(beam, "fe2d").peaks["rolling_shear:panel"].value
    assert pushed.failure.factor == pytest.approx(0.7 / elastic, rel=0.02)
    long = tccfem.push(replace(beam, length=6000), steps=2)
    gamma = 1 / (1 + np.pi**2 * 11000 * 20e3 * 40 / (50e3 * 6000**2))  # Annex B
    W = 2 * 40e3 * (40**2 / 12 + gamma * 40**2) / (gamma * 40 + 20)
    assert long.failure.cause == "tension and bending"
    assert long.moment == pytest.approx(24 * W, rel=0.01)


def test_a_case_keeps_its_layers(tmp_path):
    beam = LAYUPS["topped across"]
    tccfem.save_case(beam, tmp_path / "case.toml")
    assert tccfem.load_case(tmp_path / "case.toml") == beam


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: panel(40, 40, directions=[90, 90]), "no lengthwise layer"),
        (lambda: panel(40, 40, directions=[0]), "one for each layer"),
        (lambda: panel(40, 40, directions=[0, 45]), r"directions.2.*0 \(along"),
        (lambda: panel(40, -1), "layers.2"),
        (lambda: panel(), "1 to 25"),
        (lambda: replace(FIVE, height=160), "not both"),
        (lambda: replace(TOPPED.parts[0], directions=[0]), "is for layers"),
        (lambda: panel(40, material=TOPPED.parts[0].material), "are for timber"),
        (lambda: Part(name="p", material=CL24, width=1000, height=160), "CLT needs"),
        (lambda: alone(FIVE, reinforcement=[replace(STRIP, z=50)]), "one lengthwise layer"),
        (lambda: replace(LAYUPS["crossed outside"], reinforcement=[STRIP]), "one lengthwise layer"),
    ],
)
def test_bad_layers_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_what_takes_no_layers_says_so(tmp_path):
    with pytest.raises(NotApplicableError, match="layers"):
        tccfem.error_map(RIBBED)
    with pytest.raises(NotApplicableError, match="layers"):
        tccfem.export(TOPPED, tmp_path / "floor.xlsx", "gamma")
    with pytest.raises(NotApplicableError, match="layers"):
        tccfem.check(TOPPED, "corrected")


def test_the_report_lists_a_grade_that_names_its_product():
    text = html(inputs_blocks(alone(replace(FIVE, material=CL24)), design=False))
    assert "clt‡" in text and "layers = 40, 20, 40, 20, 40 mm" in text


@pytest.mark.parametrize(("model", "within"), [("gamma", 0.03), ("fe1d", 1e-3)])
def test_a_drawn_panel_has_its_zigzag(model, within):
    """By symmetry the top shortens as the soffit stretches. Gamma's slips fit only a sine exactly."""
    top, *_, lowest = body_of(solve(alone(FIVE), model)).pieces
    faces = (
        own.moves[:, pick(own.points[:, 1]), 0]
        for own, pick in ((top, np.argmax), (lowest, np.argmin))
    )
    shortened, stretched = (moves[-1] - moves[0] for moves in faces)
    assert shortened == pytest.approx(-stretched, rel=within)


@pytest.mark.parametrize(("model", "within"), [("gamma", 1e-6), ("fe1d", 0.02)])
def test_a_propped_panel_is_two_spans_until_it_is_struck(model, within):
    """The prop takes 5/8 of the wet concrete, or a little less where the panel shears."""
    wet = UniformLoad(value=2.5, carried_by=["panel"])
    result = solve(replace(TOPPED, loads=[wet], props=[tccfem.Prop(at=4000)]), model)
    assert result.to_dict()["props"][0]["force"] == pytest.approx(5 / 8 * 2.5 * 8000, rel=within)
    assert result.section_moment(4000) == pytest.approx(2.5 * 8000**2 / 8)
