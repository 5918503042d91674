"""Glulam of two classes, against the transformed section by hand and against three glued parts."""

from dataclasses import replace

import pytest

import tccfem
from tccfem import Beam, Connection, Material, Part, UniformLoad

L, B, H, T, Q = 7000.0, 140.0, 420.0, 70.0, 6.0
CORE, OUTER = Material(grade="GL20h"), Material(grade="GL32h")
E_CORE, E_OUTER, CORE_DEPTH = 8400, 14200, H - 2 * T
EI = B / 12 * (E_OUTER * H**3 - (E_OUTER - E_CORE) * CORE_DEPTH**3)
M, V = Q * L**2 / 8, Q * L / 2
SLAB = Part(name="slab", material=Material(grade="C25/30"), width=800, height=80)


def glulam(core=CORE, outer=OUTER, **more):
    size = {"width": B, "height": H, "outer_thickness": T} | more
    part = Part(name="beam", material=core, outer_material=outer, **size)
    return Beam(length=L, parts=[part], loads=[UniformLoad(value=Q, category="A")])


def in_three_parts(beam):
    zones = (("upper", OUTER, T), ("core", CORE, CORE_DEPTH), ("lower", OUTER, T))
    parts = [Part(name=name, material=own, width=B, height=depth) for name, own, depth in zones]
    glued = [Connection(rigid=True)] * 2
    return replace(beam, parts=[*beam.parts[:-1], *parts], connections=[*beam.connections, *glued])


@pytest.mark.parametrize("model", ["transformed", "fossetti", "corrected", "fe1d", "fe2d", "fe3d"])
def test_each_zone_has_its_own_modulus(model):
    result = tccfem.solve(glulam(), model)
    part, rel = result.parts["beam"], 3e-3 if model in ("fe2d", "fe3d") else 1e-6
    assert part.stress_bottom(L / 2) == pytest.approx(M * E_OUTER * H / 2 / EI, rel=rel)
    assert part.stress(100)(L / 2) == pytest.approx(M * E_CORE * 110 / EI, rel=rel)
    first = E_OUTER * T * (H - T) / 2 + E_CORE * CORE_DEPTH**2 / 8
    assert part.shear_stress(H / 2)(L / 4) == pytest.approx(V / 2 * first / EI, rel=rel)
    sheared = 1.2 * M / (650 * B * H) * (model != "transformed")
    assert result.deflection(L / 2) == pytest.approx(5 * M * L**2 / 48 / EI + sheared, rel=2 * rel)


def test_under_a_slab_it_is_three_glued_parts():
    beam = replace(
        glulam(), parts=[SLAB, *glulam().parts], connections=[Connection(stiffness_per_length=150)]
    )
    glued = tccfem.solve(in_three_parts(beam), shear=False)
    for model, rel in (("fe1d", 1e-6), ("exact", 1e-6), ("gamma", 0.02)):
        peaks = tccfem.solve(beam, model, shear=False).peaks
        assert peaks["deflection"].value == pytest.approx(glued.peaks["deflection"].value, rel=rel)
        assert peaks["tension:beam"].value == pytest.approx(
            glued.peaks["tension:lower"].value, rel=rel
        )


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
@pytest.mark.parametrize(
    ("f_mk", "zone", "used"),
    [(20, "outer laminations", E_OUTER * H / 32), (10, "core", E_CORE * CORE_DEPTH / 10)],
)
def test_each_zone_is_checked_against_its_own_strength(model, f_mk, zone, used):
    checks = tccfem.check(glulam(replace(CORE, f_mk=f_mk)), model).checks
    line = next(own for own in checks if own.name == "timber_bending:beam")
    assert line.ratio == pytest.approx(1.5 * M / EI * used / 2 / (0.64 * (600 / H) ** 0.1))
    assert line.clause.endswith(zone)


def test_push_yields_and_breaks_each_zone_by_its_own_strength():
    weak = tccfem.push(glulam(replace(CORE, f_mk=10))).failure
    assert weak.factor * M == pytest.approx(10 * EI / (E_CORE * CORE_DEPTH / 2), rel=1e-3)
    # The core yields first, and then the top: the same fibres as in three parts.
    core, outer = replace(CORE, f_ck=8, f_vk=9), replace(OUTER, f_ck=22, f_tk=32, f_vk=9)
    parts = in_three_parts(glulam()).parts
    parts = [replace(part, material=core if part.name == "core" else outer) for part in parts]
    glued = tccfem.push(replace(in_three_parts(glulam()), parts=parts), shear=False).failure
    assert tccfem.push(glulam(core, outer), shear=False).failure.factor == pytest.approx(
        glued.factor, rel=5e-3
    )


def test_weight_and_creep_go_by_zone(tmp_path):
    beam = replace(glulam(), loads=[tccfem.SelfWeight()])
    weight = 9.81e-9 * B * (370 * CORE_DEPTH + 490 * 2 * T) * L
    assert tccfem.solve(beam).reactions.sum() == pytest.approx(weight, rel=1e-3)
    first, final = (
        tccfem.solve(tccfem.at_state(beam, "sls", time)) for time in ("initial", "final")
    )
    assert final.deflection(L / 2) == pytest.approx(1.6 * first.deflection(L / 2))
    tccfem.save_case(beam, tmp_path / "case.toml")
    assert tccfem.load_case(tmp_path / "case.toml") == beam


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"core": Material(grade="GL24c")}, "combined glulam already"),
        ({"outer": Material(grade="C40")}, "one product"),
        ({"outer": Material(grade="CFRP")}, "must be glulam or its boards"),
        ({"outer_thickness": 210}, "must leave a core"),
        ({"outer_thickness": None}, "outer_thickness"),
    ],
)
def test_bad_zones_are_refused(keys, words):
    with pytest.raises(tccfem.InputError, match=words):
        glulam(**keys)
