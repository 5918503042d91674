from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tccfem
from tccfem import (
    Beam,
    Connection,
    Design,
    Foschi,
    InputError,
    Material,
    Part,
    SelfWeight,
    UniformLoad,
    at_state,
    example,
    load_case,
    save_case,
)
from tccfem.beam.keys import Range, keys_of
from tccfem.beam.shapes.outline import Outline
from tccfem.io.case.case import NO_FILE, build_beam, read_document
from tccfem.io.case.examples import FOLDER
from tests.beams import FLOOR, REFERENCE, floor, part, random_beam, timber

CASES = sorted([*FOLDER.rglob("*.toml"), *(Path(__file__).parents[3] / "meshes").glob("*.toml")])
CURVE = [(0.2, 4000 / 3), (1.0, 8000), (5.0, 10000)]


@pytest.fixture
def again(tmp_path):
    def written_and_read(beam):
        save_case(beam, tmp_path / "beam.toml", force=True)
        return load_case(tmp_path / "beam.toml")

    return written_and_read


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_shipped_case_reads_back_equal(path, again):
    assert again(beam := load_case(path)) == beam


def test_reference_and_random_beams_read_back_equal(again):
    for beam in (*REFERENCE.values(), *map(random_beam, range(40))):
        assert again(beam) == beam


@pytest.mark.parametrize(
    "law",
    [
        {"curve": CURVE},
        {"curve": CURVE, "stiffness": 9e3},
        {"stiffness": 9e3, "foschi": Foschi(force=1e4 / 3, final_stiffness=100.0)},
    ],
)
def test_a_law_reads_back_equal(law, again):
    assert again(beam := floor(spacing=100, **law)) == beam


def test_drawn_sections_with_holes_read_back_equal(again):
    rng = np.random.default_rng(0)
    for count in range(5, 25):
        angles = (np.arange(count) + rng.uniform(0, 0.5, count)) * 2 * np.pi / count
        ring = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(100, 150, (count, 1))
        centre = rng.uniform(-500, 500, 2)
        outline = Outline.through(ring + centre, [ring / 4 + centre] * (count % 2))
        beam = Beam(length=4000, parts=[Part(name="log", material=timber(), outline=outline)])
        assert again(beam) == beam


def test_every_number_of_the_design_and_of_a_material_keeps_its_last_digit(again):
    rng = np.random.default_rng(1)
    ranges = {n: k.within for n, k in keys_of(Design).items() if isinstance(k.within, Range)}
    for _ in range(10):
        values = {n: rng.uniform(max(r.low, 0), min(r.high, 1e9)) for n, r in ranges.items()}
        design = Design(
            **values | dict.fromkeys(("service_class", "consequence_class", "supported_sides"), 2),
            vibration=False,
            cement="r",
        )
        wood = Material(grade="C24", density=rng.uniform(300, 900), product="lvl")
        parts = [FLOOR.parts[0], part("joist", wood, 100, 200)]
        beam = replace(FLOOR, parts=parts, design=design, added_mass=rng.uniform(0, 99))
        assert again(beam) == beam


def test_stages_and_odd_names_read_back_equal(again):
    name = 'Bal\u0301k "1.a"'
    wood = Material(grade="C24", name="[old\u00a0oak].1")
    loads = [SelfWeight(carried_by=name), UniformLoad(value=1, category="snow", duration="long")]
    beam = Beam(length=4e3, parts=[part(name, wood, 100, 200)], loads=loads, title="a\nb\u200b.")
    assert again(beam) == beam


def test_materials_that_share_a_name_each_get_a_path():
    parts = [part("top", timber(9e3), 100, 50), part("web", timber(12e3), 100, 200)]
    beam = replace(FLOOR, parts=parts)
    changed = build_beam(read_document(beam, {"material.timber-2.E": "13 GPa"}), NO_FILE)
    assert [(m.name, m.E) for m in changed.materials] == [("timber", 9e3), ("timber", 13e3)]
    assert changed.source_files == ()
    with pytest.raises(InputError, match=r'^material.timber.E: .* did you mean "timber-1"'):
        read_document(beam, {"material.timber.E": "13 GPa"})


def test_a_derived_stiffness_is_not_frozen_in_the_case():
    parts = [FLOOR.parts[0], part("joist", Material(grade="C24"), 180, 240)]
    dowels = Connection(type="dowel", diameter=20, spacing=120)
    document = read_document(
        replace(FLOOR, parts=parts, connections=[dowels]), {"connection.1.diameter": "10 mm"}
    )
    # EN 1995-1-1, Table 7.1, doubled on concrete.
    wanted = 2 * 420**1.5 * 10 / 23
    assert build_beam(document, NO_FILE).connections[0].stiffness == pytest.approx(wanted)


def test_what_is_not_one_beam_as_built_is_refused(again):
    with pytest.raises(InputError, match="one beam"):
        again(replace(FLOOR, length=np.array([[4e3], [5e3]])))
    with pytest.raises(InputError, match="before at_state"):
        again(at_state(load_case(example("design")), "uls", "final"))


def test_a_file_is_replaced_only_by_force(tmp_path):
    (path := tmp_path / "beam.toml").write_text("mine")
    with pytest.raises(InputError, match=r"exists: .*force=True"):
        save_case(FLOOR, path)
    assert path.read_text() == "mine"
    save_case(FLOOR, str(path), force=True)
    assert load_case(path) == FLOOR


def test_a_beam_does_not_replace_the_file_that_it_came_from(again):
    with pytest.raises(InputError, match="is an input"):
        again(again(FLOOR))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"part.slab.holes": []}, "part.slab.holes: is for an outline"),
        ({"connection.1.curve": [["1 mm"]]}, "curve.1: a slip and a force is wanted"),
        ({"connection.1.curve": [["1 kN", "1 mm"]]}, 'curve.1.1 = "1 kN": has the wrong unit'),
    ],
)
def test_bad_points_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        load_case(example("floor"), changes)


def test_a_loaded_beam_varies_as_its_file_does_and_a_changed_one_warns():
    path, vary = tccfem.example("design"), {"beam.spacing": "400mm,1200mm"}
    beam = tccfem.load_case(path)
    of_file, loaded, changed = (tccfem.sweep(own, vary) for own in (path, beam, replace(beam)))
    assert list(loaded.columns["fe1d.deflection"]) == list(of_file.columns["fe1d.deflection"])
    assert loaded.notes == of_file.notes and "do not follow" not in str(loaded.notes)
    assert "do not follow beam.spacing" in changed.notes[0]
