"""Whole checks against calculations written out here, from the standards' formulas alone."""

import math
from dataclasses import replace

import pytest

from tccfem import Beam, Material, Part, PointLoad, Support, UniformLoad, example, load_case
from tccfem.beam import Design, Zone
from tccfem.studies.assess.check import check
from tests.studies.assess.test_check import JOIST, line

JOIST_W, JOIST_EI = 100 * 200**2 / 6, 11000 * 100 * 200**3 / 12


class Floor:
    """Annex B for a 750 x 60 slab of C25/30 on 22 mm boards and a 160 x 200 joist of C18."""

    L, LEVER, AREA, W, INERTIA = 5200, 152, 32000, 160 * 200**2 / 6, 160 * 200**3 / 12
    K_SER = 2 * 380**1.5 * 16 / 23 * (1 + 0.88 * 22 / (4.34 * 16)) ** -3

    def __init__(self, E_c, K, phi=0.0, k_def=0.0):
        E_c, self.E, k = E_c / (1 + phi), 9000 / (1 + k_def), K / (1 + 2 * k_def) / 100
        slab = E_c * 45000 / (1 + math.pi**2 * E_c * 45000 / (k * self.L**2))
        self.EA = 1 / (1 / slab + 1 / (self.E * self.AREA))
        self.EI_0 = E_c * 750 * 60**3 / 12 + self.E * self.INERTIA
        self.EI = self.EI_0 + self.EA * self.LEVER**2
        self.pull = self.EA * self.LEVER / self.EI  # the axial force per moment

    def used(self, moment, bare=0.0, shrinkage=0.0):
        curvature = (moment + self.held(shrinkage)) / self.EI
        axial = self.EA * self.LEVER * curvature - self.held(shrinkage) / self.LEVER
        bending = bare / self.W + self.E * 100 * curvature
        return (axial / self.AREA / 10 + bending / 18) * 1.3 / 0.8

    def held(self, shrinkage):
        """The moment of CEN/TS 19103's fictitious load."""
        return math.pi**2 / 8 * self.EA * self.LEVER * shrinkage

    def sag(self, q, force=0.0):
        return (5 * q * self.L / 384 + force / 48) * self.L**3 / self.EI


def test_an_unpropped_floor_at_first_and_at_the_end():
    changes = {
        "beam.span": "5.2 m",
        "beam.spacing": "750 mm",
        "part.slab.width": "750 mm",
        "part.joist.width": "160 mm",
        "connection.1.zones": None,
        "connection.1.spacing": "100 mm",
        "design.creep_coefficient": 3.0,
        "design.shrinkage": -0.0005,
        "design.sag_fill": False,
    }
    beam = load_case(example("renovation"), changes)
    found, L, E_c = check(beam, "gamma"), Floor.L, beam.parts[0].material.elastic.E
    wet = (45000 * 2500 + 32000 * 380) * 9.81e-9 + 0.075
    first, later = 1.35 * wet * L**2 / 8, (1.35 * 0.375 + 2.25) * L**2 / 8 + 1.35 * 1500 * L / 4

    def whole(name, time="initial"):
        return pytest.approx(line(found, name, time).uncracked, rel=1e-4)

    casting = max(first / 0.6, (first + 1.5 * 0.5625 * L**2 / 8) / 0.9) / Floor.W / (18 / 1.3)
    assert casting == whole("timber_bending:joist", "construction")
    fresh, aged = (Floor(E_c, Floor.K_SER * 2 / 3, *creep) for creep in ((), (3.0, 0.6)))
    assert fresh.used(later, first) == whole("timber_bending:joist")
    shear = (1.35 * 0.375 + 2.25) * L / 2 + 1.35 * 750
    assert 100 * fresh.pull * shear == whole("connector:1")
    # The permanent load governs, so all of the load meets the final moduli (2.3.2.2(2)).
    final = aged.used(later + first * 0.6 / 1.6, first / 1.6, 0.0005)
    assert final == whole("timber_bending:joist", "final")

    fresh, aged = (Floor(E_c, Floor.K_SER, *creep) for creep in ((), (3.0, 0.6)))
    assert fresh.sag(0.375 + 1.5, 1500) == whole("deflection")
    lasting = 0.375 + 0.3 * 1.5 + wet * 0.6 / 1.6 + 8 * aged.held(0.0005) / L**2
    assert fresh.sag(0.7 * 1.5) + aged.sag(lasting, 1500) == whole("deflection", "final")
    mass = (wet + 0.375 + 2 * 1500 / L) / 9.81e-3  # the wall at midspan counts twice
    frequency = math.pi / 2 / 5.2**2 * math.sqrt(fresh.EI / 1e6 / mass)
    assert line(found, "floor_frequency").ratio == pytest.approx(8 / frequency)
    assert line(found, "floor_stiffness").demand == pytest.approx(fresh.sag(0, 1000))


def test_a_cantilever():
    beam = replace(JOIST, length=1500.0, supports=[Support(at=0.0, type="clamp")])
    found = check(beam, "gamma")
    bending = 4.35 * 1500**2 / 2 / JOIST_W / (0.8 * 24 / 1.3)
    assert line(found, "timber_bending:joist").ratio == pytest.approx(bending, rel=1e-4)
    assert line(found, "deflection").ratio == pytest.approx(3 * 1500**4 / 8 / JOIST_EI / 10, 1e-4)


def test_two_spans_hog_under_both_loads_and_sag_under_one():
    supports = [Support(at=x) for x in (0.0, 4000.0, 8000.0)]
    found = check(replace(JOIST, length=8000.0, supports=supports), "gamma")
    bending = 4.35 * 4000**2 / 8 / JOIST_W / (0.8 * 24 / 1.3)
    assert line(found, "timber_bending:joist").ratio == pytest.approx(bending, rel=1e-4)
    assert line(found, "bearing").demand == pytest.approx(1.25 * 4.35 * 4000)
    hogging, places = (1 / 8 + 2 / 16), [n / 500 for n in range(500)]
    sag = max(3 * (s - 2 * s**3 + s**4) / 24 - hogging * (s - s**3) / 6 for s in places)
    assert line(found, "deflection").demand == pytest.approx(sag * 4000**4 / JOIST_EI, rel=1e-3)


def test_a_strips_anchorage_by_its_energy_whatever_the_glue():
    timber, strip = 11500 * 160 * 400, 165000 * 140
    pull = 1 / (1 / timber + 1 / strip) * 200.7
    plain = 11500 * 160 * 400**3 / 12
    # The force whose energy in the strip is that which the beam's change of compliance releases.
    per_moment = math.sqrt(strip * (1 / plain - 1 / (plain + pull * 200.7)))
    for thickness in (0.5, 2.0):
        beam = load_case(
            example("soffit-strip"), {"reinforcement.strip.glue_thickness": f"{thickness} mm"}
        )
        found = check(beam)
        for model in found.models:
            end = line(found, "anchorage:strip", model=model)
            # The moment counts as far inside as the bond softens: 87 mm at a strength of 3.5 MPa.
            moment = 11.55 * (700 * 6300 / 2 + 2800 * math.sqrt(0.4 * strip / 100) / 3.5)
            assert end.demand == pytest.approx(per_moment * moment, rel=0.015)
            assert end.resistance == pytest.approx(0.8 / 1.25 * math.sqrt(2 * 0.2 * strip * 100))


def test_a_short_strip_has_no_more_than_its_bonds_strength():
    ends = {"reinforcement.strip.from": "3480 mm", "reinforcement.strip.to": "3520 mm"}
    end = line(check(load_case(example("soffit-strip"), ends)), "anchorage:strip")
    assert end.resistance == pytest.approx(0.8 * 3.5 / 1.25 * 100 * 20, rel=0.02)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_a_strip_that_ends_by_a_support_does_not_hide_its_shear(model):
    beam = load_case(example("soffit-strip"), {"reinforcement.strip.from": "0 mm"})
    beam = replace(
        beam,
        supports=[Support(at=0.0), Support(at=6290.0)],
        loads=[PointLoad(value=50e3, at=6210.0)],
    )
    wanted = 1.5 * 1.35 * 50e3 * 6210 / 6290 / (0.67 * 160 * 400)
    assert line(check(beam, model), "timber_shear:beam").demand > 0.95 * wanted


def test_a_brief_load_does_not_lend_its_k_mod_to_a_lasting_one_of_its_category():
    brief = UniformLoad(value=0.1, category="A", duration="instantaneous")
    bending = line(check(replace(JOIST, loads=[*JOIST.loads, brief])), "timber_bending:joist")
    assert bending.ratio == pytest.approx(4.35 * 2e6 / JOIST_W / (0.8 * 24 / 1.3))


def test_suction_does_not_cancel_pressure():
    winds = [UniformLoad(value=value, category="wind") for value in (2.0, -2.0)]
    found = check(replace(JOIST, loads=[JOIST.loads[0], *winds]))
    bending = line(found, "timber_bending:joist")
    assert bending.ratio == pytest.approx(4.35 * 2e6 / JOIST_W / (0.9 * 24 / 1.3))
    assert line(found, "uplift").demand == pytest.approx((3.0 - 0.9) * 2000)


def test_the_wider_spacing_gets_the_shear_of_a_load_on_one_side():
    beam = load_case(example("design"))
    zones = [Zone(spacing=100, end=1375), Zone(spacing=300, end=4125), Zone(spacing=100)]
    joint = replace(beam.connections[0], spacing=None, zones=zones)
    forces = [
        line(check(replace(beam, connections=[joint], loads=[load]), "gamma"), "connector:1")
        for load in (UniformLoad(value=1.5), UniformLoad(value=1.35, category="A"))
    ]
    # At the quarter point: 9/32 of qL with the far side loaded, and 8/32 with all of it.
    assert forces[1].uncracked / forces[0].uncracked == pytest.approx(9 / 8, rel=1e-4)


def test_where_the_imposed_load_governs_only_its_lasting_part_creeps():
    parts = [Part(name="joist", material=Material(grade="GL24h"), width=160, height=400)]
    strip = replace(load_case(example("soffit-strip")).reinforcement[0], part="joist")

    def stress(*loads):
        beam = Beam(length=7000.0, parts=parts, reinforcement=[strip], loads=loads, design=Design())
        return line(check(beam, "gamma"), "reinforcement_tension:strip", "final").demand

    passing = stress(UniformLoad(value=1.35, category="A", psi_2=0.0))
    lasting = stress(UniformLoad(value=1.5))
    assert stress(UniformLoad(value=1.35, category="A")) == pytest.approx(
        0.7 * passing + 0.3 * lasting
    )
