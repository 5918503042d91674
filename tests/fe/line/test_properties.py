"""Laws that hold for every beam, on seeded random ones."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import Connection, PointLoad, StrainLoad, UniformLoad, solve
from tests.beams import random_beam

seeds = pytest.mark.parametrize("seed", range(30))
with_and_without_shear = pytest.mark.parametrize("shear", [False, True])


def stations(beam):
    return np.random.default_rng(999).uniform(0, beam.length, 40)


def close(values, expected, share):
    return values == pytest.approx(expected, abs=share * np.max(np.abs(expected)) + 1e-9)


def load_left_of(beam, x):
    """The force of the loads left of x, and their moment about x."""
    force = moment = 0
    for start, end, total, _ in beam.patches:
        share = np.clip((x - start) / max(end - start, 1e-9), 0, 1)
        force += total * share
        moment += total * share * (x - start - share * (end - start) / 2)
    return force, moment


@seeds
@with_and_without_shear
def test_section_forces_balance_the_loads(seed, shear):
    beam = random_beam(seed)
    result, x = solve(beam, shear=shear), stations(beam)
    assert result.reactions.sum() == pytest.approx(sum(patch.force for patch in beam.patches))
    force, moment = load_left_of(beam, x)
    arms = np.maximum(x[:, None] - beam.support_x, 0)
    shear_force = sum(part.shear_force(x) for part in result.parts.values())
    assert close(shear_force, (arms > 0) @ result.reactions - force, 1e-8)
    if beam.clamped.any():
        return
    axial = bending = 0
    for index, part in enumerate(beam.parts):
        # Integrate the stress over the whole rectangle, then trade the bar's hole for the bar.
        own, (width, height), level = (
            result.parts[part.name],
            (part.width, part.height),
            beam.undersides[index],
        )
        top, bottom = own.stress_top(x), own.stress_bottom(x)
        pull = (top + bottom) / 2 * width * height
        axial += pull
        bending += (bottom - top) * width * height**2 / 12 - pull * (level + height / 2)
    for placed in beam.placements:
        pull = result.reinforcement[placed.item.name].axial_force(x)
        pull -= placed.embedded * own.stress(placed.shape.z)(x) * placed.shape.area
        modular = placed.modulus / part.material.E - placed.embedded
        axial += pull
        bending += (bottom - top) / height * modular * placed.shape.inertia * placed.present(x)
        bending -= pull * placed.shape.z
    expected = arms @ result.reactions - moment
    assert close(bending, expected, 1e-5)
    assert abs(axial).max() < 1e-5 * abs(expected).max() / beam.depth


@seeds
@with_and_without_shear
def test_reciprocity(seed, shear):
    beam = random_beam(seed)
    a, b = stations(beam)[:2]
    at_a, at_b = (
        solve(replace(beam, loads=[PointLoad(value=1e4, at=x)]), shear=shear) for x in (a, b)
    )
    scale = np.sqrt(at_a.deflection(a) * at_b.deflection(b))
    assert at_a.deflection(b) == pytest.approx(at_b.deflection(a), abs=1e-5 * scale)


def mirrored(beam):
    def flip(item):
        if isinstance(item, StrainLoad):
            return item
        if hasattr(item, "at"):
            return replace(item, at=beam.length - item.at)
        return replace(
            item, start=beam.length - (item.end or beam.length), end=beam.length - item.start
        )

    joints = [
        joint
        if laid is None
        else Connection(
            stiffness=joint.stiffness, gap=joint.gap, positions=list(beam.length - laid.x)
        )
        for joint, laid in zip(beam.connections, beam.connectors, strict=True)
    ]
    flipped = {
        key: [flip(item) for item in getattr(beam, key)]
        for key in ("supports", "loads", "reinforcement")
    }
    return replace(beam, connections=joints, **flipped)


@seeds
@with_and_without_shear
def test_mirror_symmetry(seed, shear):
    beam = random_beam(seed)
    one, other, x = solve(beam, shear=shear), solve(mirrored(beam), shear=shear), stations(beam)
    assert close(other.deflection(beam.length - x), one.deflection(x), 1e-7)
    assert close(other.reactions[::-1], one.reactions, 1e-7)
    for left, right in zip(one.connections, other.connections, strict=True):
        assert close(-right.slip(beam.length - x), left.slip(x), 1e-6)
        assert close(-right.shear_flow(beam.length - x), left.shear_flow(x), 1e-6)
    for name, part in one.parts.items():
        assert other.parts[name].shear_stress_peak.value == pytest.approx(
            part.shear_stress_peak.value, rel=1e-4
        )


@seeds
def test_stiffness_lies_between_the_loose_and_the_rigid_beam(seed):
    beam = random_beam(seed)
    x = stations(beam)[0]
    beam = replace(beam, loads=[PointLoad(value=1e4, at=x)])

    def drop(**joint):
        joints = (
            [Connection(gap=c.gap, **joint) for c in beam.connections]
            if joint
            else beam.connections
        )
        return solve(replace(beam, connections=joints)).deflection(x)

    assert drop(rigid=True) <= drop() * (1 + 1e-9) <= drop(stiffness_per_length=1e-9) * (1 + 2e-9)


@seeds
def test_rigid_euler_elements_are_the_transformed_section(seed):
    beam = random_beam(seed)
    beam = replace(
        beam,
        connections=[Connection(rigid=True, gap=c.gap) for c in beam.connections],
        reinforcement=[
            replace(item, glue=None, glue_thickness=None) for item in beam.reinforcement
        ],
    )
    elements, by_hand, x = solve(beam, shear=False), solve(beam, "transformed"), stations(beam)
    assert close(elements.deflection(x), by_hand.deflection(x), 1e-8)
    assert close(elements.reactions, by_hand.reactions, 1e-8)
    for quantity, peak in elements.peaks.items():
        assert by_hand.peaks[quantity].value == pytest.approx(peak.value, rel=1e-7, abs=1e-8)
    for name, item in elements.reinforcement.items():
        assert close(item.bond_flow(x), by_hand.reinforcement[name].bond_flow(x), 1e-7)


@seeds
def test_default_mesh_is_converged(seed):
    beam = random_beam(seed)
    default, fine = solve(beam).peaks, solve(beam, refine=3).peaks
    largest = max(peak.value for quantity, peak in fine.items() if "tension" in quantity)
    for quantity, peak in fine.items():
        assert default[quantity].value == pytest.approx(peak.value, rel=1e-4, abs=1e-5 * largest)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("model", ["fe1d", "transformed"])
def test_a_scale_model_has_the_same_stresses(seed, model):
    """Nothing may depend on the size of a millimetre."""
    beam, scale = random_beam(seed), 25.4
    powers = dict.fromkeys(
        (
            "length",
            "width",
            "height",
            "diameter",
            "z",
            "start",
            "end",
            "at",
            "bearing",
            "spacing",
            "gap",
        ),
        1,
    )
    powers |= {"glue_thickness": 1, "stiffness": 1}

    def scaled(item):
        value = {PointLoad: 2, UniformLoad: 1}.get(type(item), 0)
        new = {
            k: v * scale**p
            for k, p in (powers | {"value": value}).items()
            if (v := getattr(item, k, None))
        }
        for key in (
            "parts",
            "connections",
            "reinforcement",
            "supports",
            "loads",
            "zones",
            "positions",
        ):
            if items := getattr(item, key, None):
                new[key] = [x * scale if key == "positions" else scaled(x) for x in items]
        return replace(item, **new)

    small, large = solve(beam, model), solve(scaled(beam), model)
    x = stations(beam)
    assert close(large.deflection(x * scale) / scale, small.deflection(x), 1e-6)
    assert close(large.parts["p0"].stress_top(x * scale), small.parts["p0"].stress_top(x), 1e-6)
