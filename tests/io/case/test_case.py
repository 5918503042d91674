import pytest

from tccfem import InputError, example, load_case, solve, sweep
from tccfem.beam.connectors.screw import AXIAL_RULES
from tccfem.io.case.examples import examples

BAR = {"name": "bar", "part": "joist", "material": "CFRP", "diameter": "12 mm", "z": "30 mm"}
STRIP = {"name": "strip", "part": "joist", "material": "CFRP", "width": "50 mm", "height": "1.2 mm"}
ON_SUPPORTS = {"beam.span": None, "beam.length": "6 m"}


@pytest.mark.parametrize("name", examples())
def test_every_example_solves(name):
    assert solve(load_case(example(name))).peaks["deflection"].value > 0


def test_the_floor_in_us_units_is_the_reference_floor(floor_file):
    inch, kip = 25.4, 4448.2216152605
    changes = {
        "beam.span": f"{6000 / inch / 12} ft",
        "part.joist.height": f"{240 / inch} in",
        "connection.1.stiffness": f"{14970 / kip * inch} kip/in",
        "connection.1.spacing": f"{120 / inch} in",
        "load.1.value": f"{4.6 / kip * 1000 * inch * 12} plf",
        "material.concrete.E": f"{30500 / kip * 1000 * inch**2} psi",
    }
    assert solve(load_case(floor_file, changes)).deflection(3000) == pytest.approx(
        11.0599879, rel=1e-7
    )


def test_fractions_move_with_the_span_and_area_loads_use_the_spacing(floor_file):
    beam = load_case(
        floor_file, {"beam.span": "9 m", "load.1.to": "1/3 L", "load.1.value": "2 kN/m2"}
    )
    assert (beam.loads[0].end, beam.loads[0].value) == pytest.approx((3000, 1.8))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"part.slab.height": 60}, "part.slab.height = 60: has no unit; a length is wanted"),
        ({"part.slab.height": "60 kN"}, 'part.slab.height = "60 kN": has the wrong unit'),
        ({"part.slab.height": "0 mm"}, 'part.slab.height = "0 mm": must be greater than zero'),
        ({"part.slab.height": None}, "part.slab.height: is missing"),
        (
            {"part.slab.heigth": "6 cm"},
            'part.slab.heigth = "6 cm": is not a known key; did you mean "height"',
        ),
        ({"part.slap.height": "6 cm"}, 'no "slap" there; did you mean "slab"'),
        ({"part.joist.name": "slab"}, 'part.2.name = "slab": is used twice'),
        (
            {"part.joist.material": "timbr"},
            'part.joist.material = "timbr": .* did you mean "timber"',
        ),
        ({"beam.span": "-6 m"}, 'beam.span = "-6 m": must be greater than zero'),
        ({"beam.span": "6000 m"}, 'beam.span = "6000 m": must be from'),
        ({"material.timber.grade": "GL24"}, 'grade = "GL24": .* did you mean "GL24[hc]"'),
        ({"material.concrete.nu": float("nan")}, "material.concrete.nu = nan: is not a finite"),
        ({"material.concrete.nu": 0.5}, "material.concrete.nu = 0.5: must lie between"),
        ({"material.timber.nu": 0.3}, "material.timber.nu = 0.3: contradicts G"),
        ({"material.timber.nu12": 6}, "material.timber: .* not positive definite"),
        ({"material.concrete.grade": "C25"}, 'did you mean "C25/30"'),
        ({"connection.spacing": "1 dm"}, 'needs the number of the item: "connection.1.spacing"'),
        ({"format": 2}, "format = 2: is newer than format 1"),
        ({"load.1.to": "7 m"}, 'load.1.to = "7 m": must lie on the beam, from 0 to 6000 mm'),
        ({"load.1.from": "L"}, "load.1.to = 6000: must lie beyond its start"),
        ({"load.1.type": "udl"}, 'load.1.type = "udl": is unknown'),
        ({"load.1.value": "2 kN/m2", "beam.spacing": None}, "load.1.value .* is per area"),
        ({"load.1.value": "120 kg/m2"}, "load.1.value .* is a mass: give its weight"),
        (
            {"load.1": {"type": "point", "value": "1 kN", "at": "L", "bearing": "1 cm"}},
            "load.1.bearing",
        ),
        (
            {"load.1": {"type": "strain", "part": "slab", "value": -0.4}},
            "load.1.value = -0.4: must be a strain",
        ),
        ({"connection.1.spacing": "7 m"}, 'connection.1.spacing = "7 m": leaves no connector'),
        (
            {"connection.1.spacing": "0.1 mm"},
            "connection.1.spacing .* 60,000 connectors; the limit is 20,000",
        ),
        ({"connection.1.spacing": None}, "connection.1: give exactly one of spacing"),
        (
            {"connection.1.spacing": None, "connection.1.positions": ["1 m", "7 m"]},
            'positions.2 = "7 m": must lie',
        ),
        (
            {
                "connection.1.spacing": None,
                "connection.1.zones": [
                    {"to": "3 m", "spacing": "1 dm"},
                    {"from": "2 m", "spacing": "1 dm"},
                ],
            },
            'connection.1.zones.2.from = "2 m": overlaps',
        ),
        ({"connection": None}, "connection: 0 given, 1 wanted"),
        ({"part": [{}] * 13}, "part: 13 given; the limit is 12"),
        (ON_SUPPORTS, "beam.length .* mechanism"),
        (ON_SUPPORTS | {"support": [{"at": "3 m"}]}, "support.1.at .* mechanism"),
        (
            ON_SUPPORTS | {"support": [{"at": "3 m"}, {"at": "L/2"}]},
            'support.2.at = "L/2": is where support 1',
        ),
        (
            {"reinforcement": [BAR | {"z": "238 mm"}]},
            'reinforcement.bar.z = "238 mm": .* wholly inside "joist"',
        ),
        ({"reinforcement": [BAR | {"y": "90 mm"}]}, 'reinforcement.bar.y = "90 mm"'),
        (
            {"reinforcement": [BAR, BAR | {"name": "b", "y": "11 mm"}]},
            'reinforcement.b.y = "11 mm": overlaps "bar"',
        ),
        ({"reinforcement": [STRIP | {"width": "200 mm"}]}, 'reinforcement.strip.width = "200 mm"'),
        ({"reinforcement": [STRIP | {"z": "-5 mm"}]}, 'reinforcement.strip.z = "-5 mm"'),
        ({"reinforcement": [STRIP | {"part": "slab"}]}, 'runs into "joist"'),
        (
            {"reinforcement": [STRIP | {"glue": "epoxy"}]},
            "reinforcement.strip.glue_thickness: is missing",
        ),
    ],
)
def test_bad_input_names_the_file_the_key_the_value_and_what_is_wanted(
    floor_file, changes, message
):
    with pytest.raises(InputError, match=f"floor.toml: .*{message}"):
        load_case(floor_file, changes)


def test_reinforcement_may_touch_follow_and_flank(floor_file):
    side = STRIP | {"name": "side", "width": "2 mm", "height": "100 mm", "y": "91 mm", "z": "60 mm"}
    items = [
        BAR | {"to": "L/2"},
        BAR | {"name": "next", "from": "L/2"},
        BAR | {"name": "b", "y": "12 mm"},
        side,
    ]
    placed = load_case(floor_file, {"reinforcement": items}).placements
    assert [bool(item.embedded) for item in placed] == [True, True, True, False]
    assert placed[-1].perimeter == 100


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_file_as_windows_saves_it_reads_like_the_clean_one(
    floor_file, tmp_path, encoding, line_end
):
    text = (
        floor_file.read_text().replace("30500 MPa", "30\u00a0500 N/mm²").replace(" = ", "\u00a0= ")
    )
    path = tmp_path / "case.toml"
    path.write_bytes(text.replace('"C24"', '"c 24"').replace("\n", line_end).encode(encoding))
    assert load_case(path) == load_case(floor_file)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[beam]\nspan = “6 m”".encode(), "line 2 .* curly quotes"),
        (b"[beam]\nspan = 6 m", "line 2 .* needs quotes"),
        (b"nu = 0,2", "line 1 .* decimal point"),
        (rb'section = "C:\Users\a.msh"', "line 1 .* forward slashes"),
        (b"a = 1\na = 2\n", "line 2 .* twice"),
        (b"a = " + b"[" * 9999, "nested too deeply"),
        (b"", "beam: is missing"),
        (b"\x89PNG\0\0\0\0", "not a text file"),
        (b"#" * 1_000_001, "the limit is 1 MB"),
    ],
    ids=range(9),
)
def test_a_broken_file_names_the_cause(tmp_path, content, message):
    (tmp_path / "case.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"case.toml: .*{message}"):
        load_case(tmp_path / "case.toml")


@pytest.mark.parametrize("name", ["Lärche", "дуб", "old oak", "木材"])
def test_a_material_may_be_named_in_any_script(floor_file, tmp_path, name):
    text = (
        floor_file.read_text()
        .replace("material.timber", f"material.{name}")
        .replace('= "timber"', f'= "{name}"')
    )
    (tmp_path / "case.toml").write_text(text.replace('"C24"', '"\u042124"'), encoding="utf-8")
    assert solve(load_case(tmp_path / "case.toml")).deflection(3000) == pytest.approx(11.0599879)


@pytest.fixture
def without_materials(floor_file, tmp_path):
    text = floor_file.read_text().partition("[material.")[0].replace('= "concrete"', '= "C25/30"')
    (path := tmp_path / "case.toml").write_text(text.replace('= "timber"', '= "t"'))
    return path


def test_a_change_leaves_the_callers_own_table_alone():
    load = {"type": "uniform", "value": "2 kN/m"}
    beam = load_case(example("floor"), {"load": [load], "load.1.value": "5 kN/m"})
    assert beam.loads[0].value == 5 and load["value"] == "2 kN/m"


def test_setting_a_material_makes_its_table(without_materials):
    # The mean modulus of C24 in EN 338.
    beam = load_case(without_materials, {"material.t.grade": "C24"})
    assert (beam.parts[1].material.elastic.E, beam.reading_notes) == (11000, ())
    study = sweep(without_materials, {"material.t.grade": "C24,C30"}, models="gamma")
    assert study.failed == 0 and study.columns["gamma.deflection"][0] == pytest.approx(
        solve(beam, "gamma").peaks["deflection"].value
    )


def test_setting_a_value_of_a_grade_keeps_its_others(without_materials):
    changes = {"material.C24.E": "9 GPa", "part.joist.material": "C24"}
    material = load_case(without_materials, changes).parts[1].material
    assert (material.elastic.E, material.grade) == (9000, "C24")


def test_a_new_material_that_nothing_is_made_of_is_warned_of(without_materials):
    beam = load_case(without_materials, {"part.joist.material": "C24", "material.t.grade": "C30"})
    assert solve(beam).notes[0].startswith('WARNING: nothing is made of "t"')


def test_a_misspelt_material_is_refused_unless_something_is_made_of_it(floor_file):
    changes = {"material.timber2.grade": "C30"}
    with pytest.raises(InputError, match='did you mean "timber"'):
        load_case(floor_file, changes)
    beam = load_case(floor_file, changes | {"part.joist.material": "timber2"})
    assert beam.parts[1].material.grade == "C30"


def test_a_grade_of_outer_laminations_counts_as_in_use():
    beam = load_case(example("damaged"), {"material.GL30h.E": "14 GPa"})
    assert beam.parts[0].outer_material.E == 14000
    assert not any("nothing is made of" in note for note in solve(beam).notes)


@pytest.mark.parametrize("rule", AXIAL_RULES)
def test_a_word_may_have_a_hyphen_or_a_space_of_its_own(rule):
    beam = load_case(example("screws"), {"connection.1.stiffness_rule": rule})
    assert beam.connections[0].stiffness_rule == rule


def test_a_fifth_percentile_above_the_mean_is_doubted(floor_file):
    notes = solve(load_case(floor_file, {"material.timber.E_05": "7400 GPa"}), "gamma").notes
    assert notes[0].startswith('WARNING: Material "timber" has E_05 = 7.4e+06 MPa, above its mean')
