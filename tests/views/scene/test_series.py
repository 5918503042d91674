"""Meshes for PyVista and ParaView, and the states that a film is made of."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import pyvista

import tccfem
from tccfem import example, load_case, solve
from tccfem.studies.creep import history_of
from tccfem.studies.failure.push import result_at
from tests.beams import FLOOR


def test_a_result_gives_its_mesh():
    result = solve(FLOOR, "exact")
    mesh = result.to_pyvista()
    assert isinstance(mesh, pyvista.UnstructuredGrid) and set(mesh["member"]) == {1, 2}
    assert mesh.bounds == pytest.approx((0, 6000, -450, 450, 0, 300))
    lowest = mesh.warp_by_vector("displacement", factor=10).bounds[4]
    assert lowest == pytest.approx(-10 * result.deflection(3000))
    assert np.nanmax(mesh["slip"]) == pytest.approx(result.connections[0].slip(0))
    assert np.isnan(mesh["slip"][mesh.points[:, 2] > 240]).all()


def test_paraview_reads_the_way_to_failure(tmp_path):
    curve = tccfem.push(load_case(example("strip-to-failure")), steps=20)
    tccfem.view(curve, tmp_path / "a.pvd", frames=3)
    reader = pyvista.get_reader(tmp_path / "a.pvd")
    assert reader.time_values[-1] == pytest.approx(curve.failure_load / 1e3)
    yielded = []
    for load in reader.time_values:
        reader.set_active_time_value(load)
        mesh = reader.read()[0]
        wanted = np.interp(1e3 * load, curve.loads, curve.deflections)
        assert mesh["deflection"].max() == pytest.approx(wanted, rel=5e-3)
        yielded.append(np.nanmax(mesh["yielded"]) > 0)
    assert yielded == [False, False, True]


def test_a_state_on_the_curve_has_its_loads_also_past_a_strip_that_came_off():
    curve = tccfem.push(
        load_case(example("soffit-strip"), {"reinforcement.strip.from": "0.33 L"}), steps=10
    )
    assert curve.debonding.factor < curve.factors[-1]
    for factor in (curve.debonding.factor / 2, (curve.debonding.factor + curve.factors[-1]) / 2):
        state = result_at(curve, factor)
        assert sum(patch.force for patch in state.beam.patches) == pytest.approx(
            state.reactions.sum()
        )
        carries = state.reinforcement["strip"].stress(3500) > 1
        assert carries == (factor < curve.debonding.factor)


def test_timber_alone_creeps_alike_in_every_displacement():
    joist = replace(FLOOR, parts=FLOOR.parts[1:], connections=[])
    found = pickle.loads(pickle.dumps(tccfem.creep(joist, steps=10)))
    (last,) = history_of(found, [len(found.days) - 1])
    before, after = solve(joist).to_pyvista(), last.to_pyvista()
    growth = found.peaks["deflection"][-1] / found.peaks["deflection"][0]
    assert growth > 1.4
    assert after["displacement"] == pytest.approx(growth * before["displacement"], abs=1e-3)
    assert after["stress"][:, 0] == pytest.approx(before["stress"][:, 0], abs=1e-6)


@pytest.mark.parametrize("name", ["renovation", "glued-bars", "clt-topping"])
def test_a_crept_beam_has_the_curves_peaks_and_carries_its_moment(name):
    found = tccfem.creep(load_case(example(name)), steps=10)
    (last,) = history_of(found, [len(found.days) - 1])
    for quantity, values in found.peaks.items():
        if quantity.kind in ("deflection", "connector_force", "tension", "compression"):
            wanted = pytest.approx(values[-1], rel=1e-4, abs=1e-6)
            assert last.peaks[quantity].value == wanted, quantity
    if last.beam.simply_supported:
        assert last.section_moment(2000.0) == pytest.approx(
            solve(last.beam).section_moment(2000.0), rel=1e-3
        )
