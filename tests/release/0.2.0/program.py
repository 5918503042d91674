"""A user's program, with what tccfem 0.2.0 added. It runs in a copy of cases/."""

from dataclasses import replace

import numpy as np

import tccfem
from tccfem import Beam, Material, Part, Support

# A plain beam on two springs, against 5 q L^4 / 384 E I + q L / 2 k.
glulam = Part(name="beam", material=Material(grade="GL24h"), width=160, height=520)
springs = [Support(at=x, stiffness=20e3) for x in (0, 9000)]
even = tccfem.LinearLoad(name="even", value=8, value_end=8)
plain = Beam(length=9000, parts=[glulam], supports=springs, loads=[even])
bending = 5 * 8 * 9000**4 / (384 * 11500 * 160 * 520**3 / 12)
assert np.isclose(tccfem.solve(plain, shear=False).deflection(4500), bending + 36000 / 20e3)

# Each new kind of input, made in Python.
inputs = [
    tccfem.Damage(part="beam", start=1000, end=2000, depth=40),
    tccfem.Fire(duration=30),
    tccfem.Floor(beams=3),
    tccfem.MoistureLoad(value=0.03),
    tccfem.NotchedEnd(depth=30, distance=80),
    tccfem.Project(name="Mill Lane 4"),
    tccfem.Prop(at=4500, lift=10),
    tccfem.SagFill(carried_by=["beam"]),
    tccfem.TemperatureLoad(value=-15),
]
tccfem.save_case(plain, "plain.toml")
assert tccfem.load_case("plain.toml").supports == plain.supports

# A hand method of one's own.
floor = tccfem.load_case("floor.toml")


def rigid(beam):
    return {"deflection": tccfem.solve(beam, "transformed").peaks["deflection"].value}


comparison = tccfem.compare("false-pass.toml", models=["corrected"], method=rigid)
assert comparison.decision.status == "flips" and comparison.status["rigid"] == "unsafe"
score = tccfem.score(rigid, count=4, worst=1)
assert score.quantities["deflection"].bias < 0 and len(score.write_worst("worst")) == 1
tccfem.save_plot(floor, "section.svg", width=90, title=False)

# A design: its working, a fire, its schedule, its sizes and its spans.
new = tccfem.load_case("design.toml")
assessment = tccfem.check(replace(new, fire=inputs[1]), "gamma")
passages = assessment.working(assessment.governing)
assert np.isclose(passages[-1].steps[-1].value, assessment.governing.ratio)
propped = tccfem.solve("screwed-renovation.toml")
assert propped.props[0].force > 0 and propped.section_moment.peak().value > 0
schedule = tccfem.schedule("screws.toml")
schedule.write("schedule.csv")
carbon = {"joist": "130/m3", "slab": "260/m3", "connectors": 0.6}
sizing = tccfem.optimize(
    "design.toml", deflection="40mm", depths=["240mm"], spacings=["250mm"], carbon=carbon
)
assert sizing.winner.sizes == {"part.joist.height": 240}
table = tccfem.spans("design.toml", between="4m:4.2m:200mm")
assert table.rows[0].span == 4200

# Reinforcement.
prestressing = tccfem.prestress("prestressed-strip.toml")
assert prestressing.camber["initial"] > 0
spread = tccfem.scatter({"floor": floor}, models=["fe1d"], samples=16)
assert spread.of("floor").mean.value > 0

# A whole floor.
whole = tccfem.load_case("whole-floor.toml", set={"floor.beams": 3})
shared = tccfem.solve(whole)
assert shared.beams[0].deflection(2800) > shared.beams[2].deflection(2800)
assert shared.slab_moment([2800], [-350, 0]).shape == (1, 2)
vibration = tccfem.modes(whole, 2)
assert len(vibration.modal_masses) == 2
