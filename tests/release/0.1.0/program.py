"""A user's program, written against tccfem 0.1.0. It runs in a copy of cases/."""

from dataclasses import replace

import numpy as np

import tccfem
from tccfem import Beam, Connection, Material, Part, Reinforcement, Support, Zone

# A plain beam, against 5 q L^4 / 384 E I and q L / 2.
glulam = Part(name="beam", material=Material(grade="GL24h"), width=160, height=520)
line_load = tccfem.UniformLoad(value=8)
plain = Beam(length=9000, parts=[glulam], loads=[line_load])
bare = tccfem.solve(plain, "fe1d", shear=False)
assert np.isclose(bare.deflection(4500), 5 * 8 * 9000**4 / (384 * 11500 * 160 * 520**3 / 12))
assert np.allclose(bare.reactions, 36000)

# A cantilever, against P L.
clamp, point_load = Support(at=0, type="clamp"), tccfem.PointLoad(value=1000, at=2000)
cantilever = Beam(length=2000, parts=[glulam], supports=[clamp], loads=[point_load])
moment, x = tccfem.solve(cantilever).parts["beam"].moment.peak()
assert np.isclose(moment, -2e6) and np.isclose(x, 0)

# Reinforcement.
carbon = Material(grade="CFRP")
strip = Reinforcement(name="strip", part="beam", material=carbon, width=120, height=1.4)
reinforced = tccfem.solve(replace(plain, reinforcement=[strip]))
assert reinforced.reinforcement["strip"].stress(4500) > 0
study = tccfem.layouts({"strip": reinforced.beam})
assert study.rows[1].stiffness_gain > 0

# A floor built in Python.
slab = Part(name="slab", material=Material(grade="C25/30"), width=800, height=80)
zone = Zone(start=0, end=9000, spacing=250)
dowels = Connection(stiffness=20000, zones=[zone])
shrinkage, weight = tccfem.StrainLoad(part="slab", value=-3e-4), tccfem.SelfWeight()
built = replace(plain, parts=[slab, glulam], connections=[dowels], loads=[shrinkage, weight])
assert len(tccfem.solve(built).connections[0].forces) == 36
law = tccfem.Foschi(force=10000, final_stiffness=500)

# A floor from a file.
floor = tccfem.load_case("floor.toml", set={"beam.span": "5 m"})
result = tccfem.solve(floor, model="gamma")
assert isinstance(result, tccfem.Result)
assert result.deflection(np.array([0.0, 2500.0]))[1] == result.deflection(2500)
assert result.parts["joist"].stress(0)(2500) > 0
solid = tccfem.solve(floor, "fe2d")
comparison = tccfem.compare(floor, tolerance=0.1)
assert comparison.status["gamma"] == comparison.to_dict()["status"]["gamma"]
tccfem.plot(comparison, "slip").figure.savefig("slip.svg")
errors = tccfem.error_map(floor, over="connectors")
table = tccfem.sweep(tccfem.example("floor"), {"beam.span": ["4 m", "5 m"]}, models=["gamma"])
assert table.columns["beam.span"].tolist() == [4000, 5000]
optimum = tccfem.optimize("floor.toml", deflection="40mm", spacings=["250mm"])
tccfem.export(floor, "floor.vtu", "fe1d")
tccfem.view(result, "floor.html")

# Its design.
new = tccfem.load_case("design.toml")
design = new.design
assert isinstance(design, tccfem.Design)
assessment = tccfem.check(new, "gamma")
assert assessment.ok == (assessment.status == "passes") and assessment.governing.ratio > 0
initial, final = (tccfem.solve(tccfem.at_state(new, "sls", time)) for time in ("initial", "final"))
assert final.peaks["deflection"].value > initial.peaks["deflection"].value
capacities = tccfem.capacity(new)
history = tccfem.creep(new, years=10, steps=20)
vibration = tccfem.modes(new, 2)
assert vibration.frequencies[0] < vibration.frequencies[1]

# To failure, and against tests.
tested = tccfem.load_case("strip-to-failure.toml")
curve = tccfem.push(tested, steps=2)
assert curve.failure_mode and curve.failure_load > 0 and curve.moment > 0
assert tccfem.solve_nonlinear(tested).peaks["deflection"].value > 0
paper = "published/karmazinova-220"
readings = tccfem.lab(tccfem.load_case(f"{paper}.toml"), f"{paper}.csv")
validation = tccfem.validate()

# Refusals.
for error, call in [
    (tccfem.InputError, lambda: replace(glulam, width=-1)),
    (tccfem.NotApplicableError, lambda: tccfem.capacity(cantilever)),
]:
    try:
        call()
    except error:
        continue
    raise AssertionError(f"no {error.__name__}")
