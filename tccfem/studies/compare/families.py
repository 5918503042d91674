"""The dimensionless numbers that govern the hand methods' errors, and beams with given ones."""

from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.analytic.layers import layers
from tccfem.beam import (
    Beam,
    Connection,
    Material,
    Part,
    PointLoad,
    Reinforcement,
    Support,
    UniformLoad,
)
from tccfem.layout.layout import layout_of

LOADINGS = ("uniform", "point", "third-points", "two-spans", "cantilever")
BEARING = 100.0  # mm, under a point load


def span_of(beam: Beam) -> float:
    """The longest stretch between supports, or beyond them."""
    return _plain(beam, layout_of(beam).supports.lengths(overhangs=1).max(axis=-1, keepdims=True))


def loaded(beam: Beam, loading: str, span: float) -> Beam:
    """The beam's section under a standard loading. Its connectors must be given by a spacing."""
    shares = {"point": [1 / 2], "third-points": [1 / 3, 2 / 3]}.get(loading, [])
    points = [PointLoad(value=1e4, at=share * span, bearing=BEARING) for share in shares]
    supports = {
        "two-spans": [Support(at=number * span) for number in range(3)],
        "cantilever": [Support(at=0.0, type="clamp")],
    }.get(loading, [])
    return Beam(
        length=2 * span if loading == "two-spans" else span,
        parts=beam.parts,
        connections=beam.connections,
        reinforcement=[replace(item, start=0.0, end=None) for item in beam.reinforcement],
        supports=supports,
        loads=points or [UniformLoad(value=5.0)],
        design=beam.design,
    )


def gamma_numbers(beam: Beam) -> dict[str, Any]:
    """Of two parts that can slip, from the section at the middle of the beam."""
    upper, lower = layers(beam, beam.length / 2)
    span, loose = span_of(beam), upper.EI + lower.EI
    axial = 1 / (1 / upper.EA + 1 / lower.EA)
    rigid = loose + axial * (upper.z - lower.z) ** 2
    timber, connectors = beam.parts[1], beam.connectors[0]
    numbers = {
        "stiffness": span * np.sqrt(beam.smeared_stiffness(0) / axial * rigid / loose),
        "loose_share": loose / rigid,
        "connectors": span / connectors.effective_spacing if connectors else np.inf,
        "slenderness": span * np.sqrt(timber.material.elastic.G * timber.shape.area / rigid),
    }
    return {key: _plain(beam, own) for key, own in numbers.items()}


def fossetti_numbers(beam: Beam) -> dict[str, float]:
    timber = sum(part.material.elastic.E * part.shape.area for part in beam.parts)
    added = sum(placed.modulus * placed.shape.area for placed in beam.placements)
    return {"reinforcement": added / timber, "slenderness": beam.length / beam.depth}


def gamma_family(beam: Beam, over: str, level: float, x: float, numbers: dict[str, float]) -> Beam:
    """Beams that differ from `numbers` only in their stiffness x, and in the `level` of one more."""
    if over == "connectors":
        beam = rejoined(beam, spacing=span_of(beam) / level)
    elif over == "loose_share":
        beam = with_loose_share(beam, level)
    wanted, now = numbers | {over: level}, gamma_numbers(beam)
    beam = slenderer(beam, wanted["slenderness"] / now["slenderness"])
    return rejoined(beam, (x / now["stiffness"]) ** 2)


def fossetti_family(
    beam: Beam, over: str, level: float, x: float, numbers: dict[str, float]
) -> Beam:
    return slenderer(more_reinforced(beam, level / numbers[over]), x / numbers["slenderness"])


def reinforced_glulam(like: Beam) -> Beam:
    """A typical one, under another beam's loads."""
    strip = Reinforcement(
        name="strip", part="beam", material=Material(grade="CFRP"), width=120, height=2.8, z=40
    )
    glulam = Part(name="beam", material=Material(grade="GL24h"), width=140, height=320)
    return Beam(length=5400.0, parts=[glulam], reinforcement=[strip], loads=like.loads)


def slenderer(beam: Beam, factor: float) -> Beam:
    """As far as shear goes, a span `factor` times as long is a shear modulus factor² as high."""
    parts = [replace(part, material=_scaled(part.material, 1.0, factor**2)) for part in beam.parts]
    items = [
        replace(item, glue=_scaled(item.glue, 1.0, factor**2)) if item.glue else item
        for item in beam.reinforcement
    ]
    return replace(beam, parts=parts, reinforcement=items)


def rejoined(
    beam: Beam, factor: float = 1.0, spacing: float | None = None, gap: float | None = None
) -> Beam:
    """With a joint that is `factor` times as stiff per length, and perhaps laid out anew."""
    joint = beam.connections[0]
    gap = joint.gap if gap is None else gap
    if spacing is not None:
        stiffness = factor * _plain(beam, beam.smeared_stiffness(0)) * spacing
        joint = Connection(stiffness=stiffness, spacing=spacing, gap=gap)
    else:
        joint = replace(joint.scaled(factor), gap=gap)
    if joint.stiffness is not None:  # a notch, or a tested connector, keeps its own K_u over K_ser
        ultimate = joint.stiffness * beam.connections[0].ultimate_share
        joint = replace(joint, stiffness_ultimate=ultimate)
    return replace(beam, connections=[joint])


def with_loose_share(beam: Beam, share: float) -> Beam:
    """A smaller share comes from a wider gap, and a larger one from a softer slender part."""
    upper, lower = layers(beam, beam.length / 2)
    own = gamma_numbers(beam)["loose_share"]
    if share <= own:
        arm = _plain(beam, upper.z - lower.z)
        wider = arm * np.sqrt((1 / share - 1) / (1 / own - 1))
        return rejoined(beam, gap=beam.connections[0].gap + wider - arm)
    index = int(lower.EI < upper.EI)

    def softened(factor: Any) -> Beam:
        parts = list(beam.parts)
        parts[index] = replace(
            parts[index], material=_scaled(parts[index].material, factor, factor)
        )
        return replace(beam, parts=parts)

    factors = np.geomspace(1, 1e-4, 2000)
    shares = np.maximum.accumulate(gamma_numbers(softened(factors[:, None]))["loose_share"].ravel())
    return softened(float(np.interp(share, shares, factors)))


def more_reinforced(beam: Beam, factor: float) -> Beam:
    """Each bar and strip with `factor` times its area. A strip grows in thickness."""
    items = []
    for item in beam.reinforcement:
        if item.diameter is not None:
            items.append(replace(item, diameter=item.diameter * factor**0.5))
        else:
            assert item.width is not None and item.height is not None
            wider, higher = (factor, 1.0) if item.width < item.height else (1.0, factor)
            items.append(replace(item, width=item.width * wider, height=item.height * higher))
    return replace(beam, reinforcement=items)


def _plain(beam: Beam, value: Any) -> Any:
    """A float, unless the beam is a batch."""
    return value if beam.batch else np.ravel(value).item()


def _scaled(material: Material, along: float, shear: float) -> Material:
    """Beam models read only E and G."""
    elastic = material.elastic
    return Material(
        name=material.name,
        kind=material.kind,
        E=elastic.E * along,
        G=elastic.G * shear,
        density=material.value("density"),
    )
