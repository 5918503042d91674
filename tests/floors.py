"""Seeded random timber-concrete floors with all that a check needs, and their mirror images."""

from dataclasses import replace

import numpy as np

from tccfem import (
    Beam,
    Connection,
    Design,
    Material,
    Part,
    PointLoad,
    Reinforcement,
    SelfWeight,
    Support,
    UniformLoad,
    Zone,
)

STEEL = Material(name="steel", kind="steel", E=200e3, f_tk=500.0, density=7850.0)


def random_floor(seed, spans=None, **design):
    rng = np.random.default_rng(seed)
    draw = rng.uniform
    lengths = draw(3500, 7000, spans or rng.integers(1, 4))
    overhang = draw(500, 1500) * (spans is None and rng.random() < 0.2)
    supports = np.concatenate([[0], np.cumsum(lengths)]).tolist()
    length, width = supports[-1] + overhang, draw(500, 1200)
    slab = Part(
        name="slab",
        material=Material(grade=rng.choice(["C20/25", "C25/30", "C30/37"]).item()),
        width=width,
        height=draw(50, 110),
    )
    joist = Part(
        name="joist",
        material=Material(grade=rng.choice(["C24", "GL24h"]).item()),
        width=draw(100, 220),
        height=lengths.max().item() / draw(17, 28),
    )
    close = draw(80, 200)
    zones = [Zone(spacing=close, end=length * draw(0.2, 0.4)), Zone(spacing=2 * close)]
    joint = [
        {"stiffness": 10 ** draw(3.9, 4.9), "resistance": 2e4, "spacing": draw(80, 300)},
        {"stiffness": 10 ** draw(3.9, 4.9), "resistance": 2e4, "zones": zones},
        {"stiffness": 10 ** draw(5, 5.7), "resistance": 1e5, "spacing": draw(450, 900)},
        {"stiffness_per_length": 10 ** draw(2, 3.5), "resistance_per_length": 300.0},
        {"rigid": True, "resistance_per_length": 500.0},
    ][rng.integers(5)]
    loads = [
        SelfWeight(),
        UniformLoad(value=width * draw(0.5e-3, 2e-3), action="permanent"),
        UniformLoad(value=width * draw(1.5e-3, 5e-3), category=rng.choice(list("ABCE")).item()),
    ]
    if rng.random() < 0.4:
        at = draw(300, length - 300)
        loads.append(PointLoad(value=draw(2e3, 12e3), at=at, bearing=150.0, action="permanent"))
    start, end = np.sort(draw(0, length, 2)).tolist() if rng.random() < 0.5 else (0.0, length)
    mesh = {"width": draw(100, 400), "height": 1.0, "z": slab.height * draw(0.3, 0.7)}
    steel = Reinforcement(name="mesh", part="slab", material=STEEL, start=start, end=end, **mesh)
    return Beam(
        length=length,
        spacing=width,
        parts=[slab, joist],
        connections=[Connection(gap=rng.choice([0.0, 20.0]).item(), **joint)],
        reinforcement=[steel] * (rng.random() < 0.3),
        supports=[Support(at=x) for x in supports],
        loads=loads,
        design=Design(**{"bearing_length": 200.0, "hold_down": 2e4, "floor_width": 5e3} | design),
    )


def mirrored(beam):
    length = beam.length

    def turned(item):
        if isinstance(item, PointLoad | Support):
            return replace(item, at=length - item.at)
        if isinstance(item, UniformLoad | Reinforcement):
            return replace(item, start=length - (item.end or length), end=length - item.start)
        return item

    def joint(connection, laid):
        if connection.zones:
            zones = [Zone(spacing=s, start=length - b, end=length - a) for a, b, s in laid.zones]
            return replace(connection, zones=zones[::-1])
        if connection.positions:
            return replace(connection, positions=[length - x for x in connection.positions])
        return connection

    return replace(
        beam,
        connections=list(map(joint, beam.connections, beam.connectors)),
        **{
            key: list(map(turned, getattr(beam, key)))
            for key in ("supports", "loads", "reinforcement")
        },
    )


def timber(length, width, height, *loads, material="GL24h", supports=(), spacing=None, **more):
    """One timber beam. Keys that a beam does not have go to its design data."""
    own = {key: more.pop(key) for key in ("reinforcement", "sag") if key in more}
    wood = Material(grade=material) if isinstance(material, str) else material
    if supports:
        own["supports"] = [x if isinstance(x, Support) else Support(at=x) for x in supports]
    return Beam(
        length=length,
        spacing=spacing,
        parts=[Part(name="joist", material=wood, width=width, height=height)],
        loads=loads,
        design=Design(**{"bearing_length": 400.0} | more),
        **own,
    )


def topped(length, slab, joist, joint, g, q, *, spacing=None, category="A", **more):
    """A floor under its own weight, and g and q in kN/m². Parts are (grade, width, height)."""
    spacing, (grade, width, height) = spacing or slab[1], slab
    loads = [
        SelfWeight(),
        UniformLoad(value=g * spacing / 1e3, action="permanent"),
        UniformLoad(value=q * spacing / 1e3, category=category),
    ]
    keys = {"material": joist[0], "spacing": spacing, "floor_width": 6e3} | more
    beam = timber(length, *joist[1:], *loads, **keys)
    concrete = Material(grade=grade) if isinstance(grade, str) else grade
    top = Part(name="slab", material=concrete, width=width, height=height)
    return replace(beam, parts=[top, *beam.parts], connections=[Connection(**joint)])


def dead(value, at=None, **keys):
    keys = {"value": value, "action": "permanent"} | keys
    return UniformLoad(**keys) if at is None else PointLoad(at=at, **keys)


def live(value, category="A", **keys):
    return UniformLoad(value=value, category=category, **keys)


def find(assessment, name, time="initial", model="fe1d"):
    wanted = (name, time, model)
    return next(c for c in assessment.checks if (c.name, c.time, c.model) == wanted)
