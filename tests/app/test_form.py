"""The form and its edits, without a server. What the reader makes of the text is the measure."""

import re
from dataclasses import dataclass

import pytest

from tccfem import Design, InputError, example, load_case
from tccfem.app.form import tables
from tccfem.app.form.edits import Editor
from tccfem.app.form.entries import value_of
from tccfem.app.form.fields import Form
from tccfem.beam import kinds
from tccfem.beam.keys import Range, key, keys_of
from tccfem.io.case.document import parse
from tccfem.io.case.examples import FOLDER

NAMES = sorted(path.stem for path in FOLDER.rglob("*.toml"))
DESIGN = example("design").read_text(encoding="utf-8")


def fields(text):
    def within(group):
        yield from group["fields"]
        for inner in group["groups"]:
            yield from within(inner)

    sections = Form(parse(text), []).sections()
    return {f["id"]: f for own in sections for group in own["groups"] for f in within(group)}


def edited(text, *edits):
    for action, *arguments in edits:
        getattr(editor := Editor(text), action)(*arguments)
        text = editor.result()
    return text


def comments(text):
    return re.findall(r"#.*", text)


@pytest.fixture
def beam_of(tmp_path):
    def load(text):
        (tmp_path / "case.toml").write_text(text, encoding="utf-8")
        return load_case(tmp_path / "case.toml")

    return load


def leaves(item, place=()):
    if isinstance(item, dict) or (isinstance(item, list) and isinstance(item[0], dict)):
        for step, own in item.items() if isinstance(item, dict) else enumerate(item):
            yield from leaves(own, (*place, step))
    else:
        yield place


@pytest.mark.parametrize("name", NAMES)
def test_every_key_of_an_example_has_a_field_and_typing_it_again_changes_nothing(name):
    text = example(name).read_text(encoding="utf-8")
    given = [own for own in fields(text).values() if own["entry"]]
    assert {own["place"] for own in given} == set(leaves(parse(text))) - {("format",)}
    assert all(own["usual"] for own in given)
    editor = Editor(text)
    for own in given:
        editor.set(own["place"], own["entry"])
    assert editor.result() == text


def test_the_first_fields_are_those_that_this_case_can_use():
    found = fields(example("screwed-renovation").read_text(encoding="utf-8"))
    needless = "load.3.category", "connection.1.spacing", "material.lightweight.E"
    assert found["load.4.category"]["usual"] and not any(found[own]["usual"] for own in needless)
    assert "11000" not in found["connection.1.f_axk"]["help"]  # the example of any stress


def test_every_design_key_has_a_field_with_its_own_label():
    labels = [own["label"] for name, own in fields(DESIGN).items() if name.startswith("design.")]
    assert len(set(labels)) == len(keys_of(Design))


def test_a_new_key_and_a_new_table_need_no_work_in_the_app(monkeypatch):
    @dataclass(frozen=True)
    class Snow:
        drift_depth: float = key(kinds.LENGTH, "Behind a parapet", 200.0, Range(0, 900))

    monkeypatch.setitem(tables.SINGLE, "snow", Snow)
    found = fields(DESIGN)["snow.drift_depth"]
    assert (found["label"], found["default"], found["unit"]) == ("Drift depth", "200 mm", "mm")
    assert found["help"] == "Behind a parapet. 0 to 900 mm."
    assert parse(edited(DESIGN, ("set", found["place"], "300")))["snow"] == {
        "drift_depth": "300 mm"
    }


@pytest.mark.parametrize(
    ("entry", "kind", "before", "value"),
    [
        ("6,5", kinds.LENGTH, "5.5 m", "6,5 m"),
        ("600", kinds.LENGTH, None, "600 mm"),
        ("600", kinds.LENGTH, "7 kg", "600 mm"),
        (" 18 ft ", kinds.LENGTH, "5.5 m", "18 ft"),
        ("900", kinds.POSITION, "1/3 L", "900 mm"),
        ("20", kinds.FORCE, None, "20 kN"),
        ("3", kinds.LINE_LOAD, "2 kN/m2", "3 kN/m2"),
        ("3", kinds.LINE_LOAD, None, 3),  # per length or per area: the reader asks
        ("0.6", kinds.RATIO, "50 %", 0.6),
        ("0,6", kinds.RATIO, None, "0,6"),
        ("nan", kinds.RATIO, None, "nan"),
        ("1e999", kinds.RATIO, None, "1e999"),
        ("12", kinds.TEXT, None, "12"),
        ("[a]", kinds.TEXT, None, "[a]"),
        ("False", kinds.SHRINKAGE, None, False),
        ("40, 20; 40", kinds.LAYERS, None, ["40 mm", "20 mm", "40 mm"]),
        ("0,4 m, 1/2 L", kinds.POSITIONS, None, ["0,4 m", "1/2 L"]),
        ("0.25, 3.8; 1, 9", kinds.CURVE, None, [["0.25 mm", "3.8 kN"], ["1 mm", "9 kN"]]),
        ("push, 2.csv", kinds.CURVE, None, "push, 2.csv"),
        ("", kinds.LENGTH, "5 m", None),
    ],
)
def test_what_is_typed(entry, kind, before, value):
    assert value_of(entry, kind, before) == value


def test_an_edit_changes_one_line_and_keeps_its_comment():
    after = edited(DESIGN, ("set", ("beam", "spacing"), "625"))
    assert after == DESIGN.replace('spacing = "700 mm"', 'spacing = "625 mm"')


def test_a_fire_comes_and_goes(beam_of):
    burning = edited(DESIGN, ("set", ("fire", "duration"), "R60"))
    assert beam_of(burning).fire.duration == 60
    assert edited(burning, ("set", ("fire", "duration"), "")).strip() == DESIGN.strip()


def test_an_item_goes_with_its_own_comments_alone(beam_of):
    text = DESIGN.replace('[[load]]\nname = "dwelling"', '# Agreed.\n[[load]]\nname = "dwelling"')
    after = edited(text, ("remove", ("load", 1)))
    assert [load.name for load in beam_of(after).loads] == ["own weight", "dwelling"]
    assert comments(after) == [own for own in comments(text) if own != "# screed and finishes"]


def test_a_third_support_makes_the_span_a_length_and_back(beam_of):
    after = edited(DESIGN, ("add", ("support", 0)), ("set", ("support", 1, "at"), "L/2"))
    assert list(beam_of(after).support_x) == [0, 2750, 5500]
    assert comments(after) == comments(DESIGN)
    assert parse(edited(after, *[("remove", ("support", 0))] * 3)) == parse(DESIGN)


def test_a_part_comes_and_goes_with_its_joint(beam_of):
    sizes = {"material": "C30/37", "width": "700", "height": "30"}
    after = edited(
        DESIGN,
        ("add", ("part", 0)),
        *(("set", ("part", 0, name), entry) for name, entry in sizes.items()),
        ("set", ("connection", 0, "rigid"), "true"),
    )
    beam = beam_of(after)
    assert (beam.depth, [own.type for own in beam.connections]) == (380, [None, "dowel"])
    assert edited(after, ("remove", ("part", 0))) == DESIGN


def test_zones_take_the_spacing_and_give_it_back(beam_of):
    zones = ("connection", 0, "zones")
    after = edited(DESIGN, ("add", (*zones, 0)), ("set", (*zones, 0, "to"), "1/2 L"))
    after = edited(after, ("add", (*zones, 1)), ("set", (*zones, 1, "spacing"), "250"))
    assert [zone.spacing for zone in beam_of(after).connections[0].zones] == [140, 250]
    assert parse(edited(after, ("remove", (*zones, 1)), ("remove", (*zones, 0)))) == parse(DESIGN)


def test_another_type_drops_the_keys_that_only_the_former_takes():
    after = edited(DESIGN, ("set", ("connection", 0, "type"), "notch"))
    assert parse(after)["connection"] == [{"type": "notch", "spacing": "140 mm"}]
    assert "connection.1.depth" in fields(after) and "connection.1.f_uk" not in fields(after)


def test_whatever_names_a_part_follows_its_new_name(beam_of):
    text = example("renovation").read_text(encoding="utf-8")
    beam = beam_of(edited(text, ("set", ("part", 1, "name"), "oak")))
    assert {own for load in beam.loads for own in load.carried_by or ()} == {"oak"}


def test_a_file_that_only_our_reader_takes_keeps_its_comments(beam_of):
    text = DESIGN.replace("[[connection]]", "[connection]").replace('"GL24h"', '"old oak"')
    text += '[material.old oak]  # by inspection\ngrade\u00a0= "C24"\n'
    after = edited(text, ("set", ("connection", 0, "spacing"), "200"))
    assert beam_of(after).connections[0].spacing == 200
    assert comments(after) == comments(text)


def test_a_misspelt_key_has_a_field_that_removes_it():
    text = DESIGN.replace("service_class", "servise_class")
    place = fields(text)["design.servise_class"]["place"]
    assert "servise_class" not in edited(text, ("set", place, ""))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "beam = 3\npart = 'x'\nmaterial = [1]",
        "load = [1, {type = 4}]\n[design]\nxi = 1979-05-27",
    ],
)
def test_a_mistyped_case_still_has_a_form(text):
    assert "beam.span" in fields(text)


def test_what_the_form_cannot_reach_is_refused():
    with pytest.raises(InputError, match="under Text"):
        edited("beam = 3", ("set", ("beam", "span"), "6 m"))


@pytest.mark.parametrize(
    ("given", "number"),
    [("part.joist.width", "part.2.width"), ("load.dwelling", "load.3"), ("load.2.at", "load.2.at")],
)
def test_an_errors_key_finds_its_field(given, number):
    assert tables.numbered(parse(DESIGN), given) == number
