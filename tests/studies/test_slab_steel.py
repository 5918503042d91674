"""Bars that are cast into the slab, in the studies that change or remove reinforcement."""

from dataclasses import replace

import pytest

from tccfem import Material, Reinforcement, example, load_case, optimize
from tccfem.note import is_warning
from tccfem.studies.compare.twins import grouped, twin_notes

STEEL = Material(kind="steel", E=200e3, f_tk=500, density=7850)
MESH = Reinforcement(name="mesh", part="slab", material=STEEL, diameter=8, z=30)
STRIP = Reinforcement(
    name="strip", part="joist", material=Material(grade="CFRP"), width=50, height=1.2
)


def floor(*reinforcement):
    return replace(load_case(example("design")), reinforcement=reinforcement)


@pytest.mark.parametrize(("limit", "volume"), [("5.3 mm", 100 * 1.2 * 2750), ("20 mm", 0)])
def test_choosing_a_strip_leaves_the_steel_alone(limit, volume):
    found = optimize(floor(MESH, STRIP), deflection=limit, sizes=["100x1.2mm"], lengths=["0.5L"])
    mesh, *strips = found.beam.placements
    assert (mesh.item.diameter, mesh.item.z, mesh.start, mesh.end) == (8, 30, 0, 5500)
    assert len(strips) == bool(volume)
    assert (found.winner.cost, found.given.cost) == pytest.approx((volume, 50 * 1.2 * 5500))


def test_a_gain_that_includes_the_steel_is_warned_of():
    (note,) = twin_notes(grouped({"a": floor(MESH, STRIP), "b": floor(STRIP)}))
    assert is_warning(note) and note.subject == "a" and "mesh" in note
