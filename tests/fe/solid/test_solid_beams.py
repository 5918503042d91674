import sys
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Beam,
    Connection,
    InputError,
    Material,
    NotApplicableError,
    Part,
    PointLoad,
    Reinforcement,
    SolveError,
    example,
    load_case,
    solve,
)
from tccfem.fe.solid import meshed, solver
from tccfem.fe.solid.triangles import solid_section
from tests.beams import FLOOR, REFERENCE, carbon, floor, part, random_beam, timber
from tests.fe.line.test_hard_cases import plated_beam

SOLIDS = ["fe2d", "fe3d"]
EPOXY = {"glue": Material(grade="epoxy"), "glue_thickness": 1.0}


def reinforced(*items):
    strips = [
        Reinforcement(name=f"r{n}", part="beam", material=carbon(165e3), **item)
        for n, item in enumerate(items)
    ]
    return replace(REFERENCE["short-strip"], reinforcement=strips)


@pytest.mark.parametrize("refine", [1, 2])
@pytest.mark.parametrize("model", SOLIDS)
def test_close_connectors_agree_with_smeared_ones(model, refine):
    beam = replace(
        floor(stiffness=14970, spacing=100),
        length=2400,
        parts=[replace(FLOOR.parts[0], width=300), FLOOR.parts[1]],
    )
    discrete, smeared = (solve(beam, model, smeared=s, refine=refine) for s in (False, True))
    for quantity, peak in smeared.peaks.items():
        assert discrete.peaks[quantity].value == pytest.approx(peak.value, rel=0.01), quantity


@pytest.mark.parametrize(
    ("model", "seed"),
    [*(("fe2d", seed) for seed in range(25)), *(("fe3d", seed) for seed in (1, 3, 4, 7))],
)
def test_any_beam_is_in_balance(model, seed):
    beam = random_beam(seed)
    beam = replace(
        beam,
        parts=[replace(p, width=p.width / 3 + 60, height=p.height / 4 + 25) for p in beam.parts],
    )
    result, line = solve(beam, model, refine=1 if model == "fe2d" else 0.5), solve(beam)
    assert result.reactions.sum() == pytest.approx(line.reactions.sum())
    # Beam theory is another model, so this only catches a gross fault.
    assert result.reactions == pytest.approx(line.reactions, abs=0.1 * abs(line.reactions).max())
    assert result.peaks["deflection"].value == pytest.approx(
        line.peaks["deflection"].value, rel=0.1
    )
    assert np.isfinite([peak.value for peak in result.peaks.values()]).all()


@pytest.mark.parametrize("model", SOLIDS)
@pytest.mark.parametrize(
    "joint",
    [
        {"rigid": True},
        {"rigid": True, "gap": 24},
        {"stiffness_per_length": 1e12},
        {"stiffness": 1e-3, "spacing": 300},
    ],
)
def test_a_slender_beam_follows_beam_theory_with_any_joint(model, joint):
    beam = replace(
        floor(**joint), length=12000, parts=[replace(FLOOR.parts[0], width=180), FLOOR.parts[1]]
    )
    solid, line = solve(beam, model), solve(beam)
    assert solid.deflection(6000) == pytest.approx(line.deflection(6000), rel=3e-3)
    for quantity in ("stress_bottom", "shear_force"):
        found, expected = (
            getattr(result.parts["joist"], quantity)(2850) for result in (solid, line)
        )
        assert found == pytest.approx(expected, rel=0.01)
    assert solid.connections[0].shear_flow(2850) == pytest.approx(
        line.connections[0].shear_flow(2850), rel=0.01
    )


@pytest.mark.parametrize("model", SOLIDS)
@pytest.mark.parametrize(
    "items",
    [
        [{"diameter": 12, "z": 30, "start": 500, "end": 3500, **EPOXY}],
        [{"diameter": 12, "z": 6.3}],
        [{"width": 3, "height": 40, "z": 20, **EPOXY}],
        [{"width": 2, "height": 60, "y": y, "z": 40, "start": 400, **EPOXY} for y in (-52, 52)],
        [{"width": 100, "height": 1.4, "z": 30, **EPOXY}],
        [
            {"width": 60, "height": 1.4, "z": 220.7},
            {"diameter": 10, "z": 20, "end": 1000},
            {"diameter": 10, "z": 20, "start": 1000},
        ],
    ],
    ids=[
        "glued bar",
        "bar near a face",
        "glued slot",
        "side plates",
        "glued lamella",
        "on top and in turn",
    ],
)
def test_every_kind_of_reinforcement_follows_beam_theory_at_midspan(model, items):
    solid, line = solve(reinforced(*items), model), solve(reinforced(*items))
    assert solid.deflection(2000) == pytest.approx(line.deflection(2000), rel=5e-3)
    for name, item in line.reinforcement.items():
        assert solid.reinforcement[name].stress(2000) == pytest.approx(item.stress(2000), rel=0.02)
    assert solid.reinforcement["r0"].bond_flow(850) == pytest.approx(
        line.reinforcement["r0"].bond_flow(850), rel=0.06
    )


@pytest.mark.parametrize(
    ("model", "modulus", "peak"),
    [("fe2d", 50e3, 1.975), ("fe2d", 100e3, 2.740), ("fe2d", 200e3, 3.696), ("fe3d", 200e3, 3.696)],
)
def test_glue_shear_peaks_just_inside_the_plate_below_smith_and_tengs_value(model, modulus, peak):
    plate = solve(plated_beam(modulus), model).reinforcement["plate"]
    value, x = plate.bond_stress.maximum()
    # A solid's glue has no shear on its free end face, and the beam under it gives way in shear.
    # Beam theory knows neither, so its peak is an upper bound. Further in, the two agree.
    assert 0.8 * peak < value < peak and 300 <= x < 304
    line = solve(plated_beam(modulus)).reinforcement["plate"]
    assert plate.bond_stress(800) == pytest.approx(line.bond_stress(800), rel=0.04)
    gained = plate.bond_flow.integral()
    assert gained(1500) == pytest.approx(plate.axial_force(1500), rel=0.02)


def test_bars_are_round_and_a_strip_is_its_own_layer():
    section = solid_section(reinforced({"diameter": 12, "z": 30}, {"width": 50, "height": 1.2}), 1)
    assert [section.areas(m, np.ones(2, bool)).sum() for m in section.members] == pytest.approx(
        [22000 - 36 * np.pi, 36 * np.pi, 60], rel=1e-3
    )


def test_symmetry_changes_nothing_but_the_work():
    bars = [{"diameter": 12, "z": 30, "y": y} for y in (-25, 25)]
    half, whole = (
        solve(reinforced(*bars), "fe3d"),
        solve(reinforced(bars[0], bars[1] | {"y": 25.001}), "fe3d"),
    )
    assert half.solution.model.section.symmetric and not whole.solution.model.section.symmetric
    assert half.deflection(2000) == pytest.approx(whole.deflection(2000), rel=3e-4)
    section = half.solution.model.section
    assert half.unknowns == 3 * len(section.points) * (2 * len(half.solution.moves) + 1)


@pytest.mark.parametrize("model", SOLIDS)
def test_a_point_load_without_a_bearing_converges(model):
    beam = replace(
        REFERENCE["cantilever"],
        length=1000,
        loads=[PointLoad(value=5e3, at=1000), PointLoad(value=5e3, at=500)],
    )
    beam = replace(beam, parts=[replace(FLOOR.parts[0], width=200), FLOOR.parts[1]])
    default, fine = solve(beam, model), solve(beam, model, refine=2)
    for quantity, peak in fine.peaks.items():
        assert default.peaks[quantity].value == pytest.approx(peak.value, rel=5e-3)


def test_points_that_nearly_coincide_change_nothing():
    def beam(offset):
        return replace(
            floor(stiffness=14970, positions=[*range(60, 6000, 120), 2100 + offset]),
            loads=[PointLoad(value=2e4, at=2100, bearing=120 + offset)],
        )

    assert solve(beam(1e-3), "fe2d").deflection(3000) == pytest.approx(
        solve(beam(0), "fe2d").deflection(3000), rel=1e-5
    )


def test_effective_width_of_a_very_wide_flange():
    """Girkmann's infinitely wide flange under a sine: 4 L / (pi (3 + 2 nu - nu²)), or 0.38 L."""
    beam = replace(
        REFERENCE["wide-slab"],
        parts=[replace(FLOOR.parts[0], width=9000, height=40), part("joist", timber(), 60, 400)],
    )
    width = solve(beam, "fe3d", smeared=True).effective_widths["slab"]["width"]
    # The web's own 60 mm and the load's higher harmonics add a few per cent.
    assert 0.379 * 3000 < width < 1.15 * 0.379 * 3000


def test_parts_need_flat_faces_to_bear_on():
    ridge = Part(name="ridge", material=timber(), outline=[(0, 0), (200, 0), (100, 200)])
    beam = Beam(
        length=3000,
        parts=[FLOOR.parts[0], ridge],
        connections=[Connection(rigid=True)],
        loads=FLOOR.loads,
    )
    with pytest.raises(NotApplicableError, match="flat faces"):
        solve(beam, "fe3d")


@pytest.mark.parametrize(
    ("beam", "refine"), [(FLOOR, 64), (FLOOR, 8), (floor(stiffness=40, spacing=0.3), 1)]
)
def test_a_mesh_beyond_the_memory_limit_is_refused(beam, refine):
    with pytest.raises(InputError, match="the limit is 4 GB"):
        solve(beam, "fe3d", refine=refine)


def test_a_solution_out_of_balance_is_refused(monkeypatch):
    solve_prism = solver.solve_prism
    monkeypatch.setattr(
        solver, "solve_prism", lambda prism: (solve_prism(prism)[0] * 1.001, solve_prism(prism)[1])
    )
    with pytest.raises(SolveError, match="out of balance"):
        solve(FLOOR, "fe2d")


def test_without_gmsh_the_message_has_the_install_command_and_2d_still_runs(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(InputError, match="apt-get install libglu1-mesa"):
        solve(FLOOR, "fe3d")
    assert solve(FLOOR, "fe2d", smeared=True).deflection(3000) == pytest.approx(
        11.0327619, rel=1e-4
    )


def test_a_glue_lines_peak_on_timber_is_converged():
    beam = reinforced({"width": 50, "height": 1.4, "start": 400, "end": 3600, **EPOXY})
    default, fine = (solve(beam, "fe2d", refine=n).reinforcement["r0"].bond_stress for n in (1, 3))
    assert default.maximum().value == pytest.approx(fine.maximum().value, rel=0.01)


def test_a_glued_bar_is_not_held_by_its_end_face():
    bar = solve(
        reinforced({"diameter": 12, "z": 30, "start": 500, "end": 3500, **EPOXY}), "fe3d"
    ).reinforcement["r0"]
    assert bar.bond_flow.integral()(2000) == pytest.approx(bar.axial_force(2000), rel=0.02)


def test_an_unsymmetric_section_peaks_at_its_corners():
    corners = [(0, 0), (120, 0), (120, 40), (40, 40), (40, 200), (0, 200)]
    beam = Beam(
        length=5000, parts=[Part(name="ell", material=timber(), outline=corners)], loads=FLOOR.loads
    )
    # Unsymmetrical bending of two rectangles: area, centre, and the sides' squares over 12.
    area, centre = np.array([4800, 6400]), np.array([[60, 20], [20, 120]])
    centroid = area @ centre / area.sum()
    inertia = (centre - centroid).T * area @ (centre - centroid) + np.diag(
        area @ np.array([[120, 40], [40, 160]]) ** 2 / 12
    )
    stresses = (corners - centroid) @ np.linalg.solve(inertia, [0, -4.6 * 5000**2 / 8])
    peaks = solve(beam, "fe3d").peaks
    assert (peaks["tension:ell"].value, -peaks["compression:ell"].value) == pytest.approx(
        (stresses.max(), stresses.min()), rel=5e-3
    )


def test_the_same_connectors_give_one_answer_however_they_are_written():
    beams = (
        floor(stiffness=3e5, spacing=1500),
        floor(stiffness=3e5, positions=[750, 2250, 3750, 5250]),
    )
    by_spacing, by_positions = (solve(beam, "fe2d").peaks["tension:slab"].value for beam in beams)
    assert by_spacing == pytest.approx(by_positions)


def test_a_clamped_strip_may_end_at_numpy_numbers():
    """As a loop over `np.linspace` gives them."""
    beam = load_case(example("prestressed-strip"))
    (strip,) = beam.reinforcement
    ends = [replace(strip, start=kind(700), end=kind(6300)) for kind in (float, np.float64)]
    plain, found = (
        meshed(replace(beam, reinforcement=[own]), 2, smeared=False, refine=0.5) for own in ends
    )
    assert found.prism.springs[0].owner.tolist() == plain.prism.springs[0].owner.tolist()
