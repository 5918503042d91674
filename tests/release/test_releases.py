"""What was written against a release, or stored by it, keeps working.

Each folder here is one release, as `record.py` found it. Today's code may add to it and may correct
its numbers. It may not remove or rename anything.
"""

import json
import runpy
import shutil
import tomllib
from pathlib import Path

import pytest
from matplotlib import pyplot

import tccfem
from tccfem.beam.keys import keys_of
from tccfem.io.case.schema import LISTS, OPTIONAL
from tests.made_once import validated
from tests.release import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
# These change no byte of any output of a case that the release could read.
FORMER_DEFAULTS = {
    ("sweep", "--jobs"): "default 1",
    ("modes", "--count"): "default 3",
    ("modes", "count"): "3",
}


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


def runs(release):
    return tomllib.loads((release / "runs.toml").read_text(encoding="utf-8"))


def each(name):
    """Run a test for each entry of a record, in each release."""
    entries = [
        pytest.param(release, key, value, id=f"{release.name} {key}")
        for release in RELEASES
        for key, value in recorded(release, name).items()
    ]
    return pytest.mark.parametrize(("release", "name", "then"), entries)


def each_sweep(state):
    entries = [
        pytest.param(release, arguments, id=f"{release.name} {arguments['out']}")
        for release in RELEASES
        for arguments in runs(release)[state]
    ]
    return pytest.mark.parametrize(("release", "arguments"), entries)


@pytest.fixture
def among_cases(release, tmp_path, monkeypatch):
    monkeypatch.setattr("tccfem.cli.validate.validate", validated)
    monkeypatch.chdir(shutil.copytree(release / "cases", tmp_path / "cases"))


@pytest.fixture
def among_sweeps(release, among_cases, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release / "sweeps", tmp_path / "sweeps"))


def assert_takes_the_same_calls(function, then):
    now = surface.arguments(function)
    for place, (name, described) in enumerate(then.items()):
        assert name in now, f"{function.__name__} has lost its argument {name}"
        (kind, _, default), (kind_now, _, default_now) = (
            text.partition(" = ") for text in (described, now[name])
        )
        assert kind_now in (kind, "positional_or_keyword"), name
        assert default in ("", default_now, FORMER_DEFAULTS.get((function.__name__, name))), name
        assert kind == "keyword_only" or list(now).index(name) == place, name
    for name in now.keys() - then.keys():
        assert " = " in now[name] or now[name].startswith("var_"), f"{name} needs a default"


def assert_has_attributes(items, tree, path):
    for item in surface.members(items):
        for name, below in tree.items():
            if name == "()":
                assert_takes_the_same_calls(item, below)
            else:
                assert hasattr(item, name), f"{path}.{name} is gone"
                assert_has_attributes([getattr(item, name)], below, f"{path}.{name}")


def assert_holds(item, then, path):
    if isinstance(then, dict):
        for name, value in then.items():
            assert_holds(getattr(item, name), value, f"{path}.{name}")
    elif isinstance(then, list):
        assert len(item) == len(then), path
        for own, value in zip(item, then, strict=True):
            assert_holds(own, value, path)
    else:
        assert item == pytest.approx(then), path


@each("names")
def test_public_names_take_the_same_arguments(release, name, then):
    assert name in tccfem.__all__
    item = getattr(tccfem, name)
    if "arguments" in then:
        assert_takes_the_same_calls(item, then["arguments"])
    if "bases" in then:
        assert set(then["bases"]) <= {base.__name__ for base in item.__mro__}


def test_each_public_attribute_exists():
    for kind, names in surface.public_attributes().items():
        fields = getattr(kind, "__dataclass_fields__", ())
        assert [name for name in names if name not in fields and not hasattr(kind, name)] == []


def test_an_argument_of_a_description_is_a_key_or_is_declared_internal():
    tables = {"title", "design", *OPTIONAL, *(field for field, _ in LISTS.values())}
    for kind in (getattr(tccfem, name) for name in tccfem.__all__):
        if kind.__module__.startswith("tccfem.beam"):
            keys = {key.field for key in keys_of(kind).values()}
            assert surface.arguments(kind).keys() - keys <= tables, kind


@each("flags")
def test_commands_take_the_same_flags(release, name, then):
    now = surface.flags(name)
    for flag, traits in then.items():
        free = {"required", FORMER_DEFAULTS.get((name, flag))}
        assert set(traits) - free <= set(now.get(flag, ())), flag
    for flag, traits in now.items():
        assert "required" not in traits or "required" in then.get(flag, ()), flag


@each("keys")
@pytest.mark.usefixtures("among_cases")
def test_json_has_the_same_keys_and_types(release, name, then):
    now = surface.json_keys(runs(release)["json"][name])
    assert [path for path in then if path not in now] == []
    assert [path for path, kinds in then.items() if kinds and set(now[path]) - set(kinds)] == []


@each("columns")
@pytest.mark.usefixtures("among_cases")
def test_sweeps_have_the_same_columns(release, name, then):
    assert set(then) - set(surface.sweep_columns(name)) == set()


@each("beams")
def test_case_files_give_the_same_beams(release, name, then):
    assert_holds(tccfem.load_case(release / "cases" / name), then, "beam")
    assert name.startswith("keys/") or tccfem.example(Path(name).stem).is_file()


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
@pytest.mark.usefixtures("among_cases")
def test_program_runs_and_its_objects_have_the_same_attributes(release):
    made = runpy.run_path(str(release / "program.py"))
    pyplot.close("all")
    for name, tree in recorded(release, "attributes").items():
        assert_has_attributes([made[name]], tree, name)


@each_sweep("finished")
@pytest.mark.usefixtures("among_sweeps")
def test_finished_sweep_opens_whole_and_stays_as_it_is(release, arguments):
    out = arguments["out"]
    summary = recorded(release / "sweeps", f"{out}.study")["summary"]
    study = tccfem.sweep(**arguments, resume=True)
    assert Path(out).read_bytes() == (release / "sweeps" / out).read_bytes()
    is_earlier = release.name != tccfem.__version__
    assert any(f"tccfem {release.name} wrote" in note for note in study.notes) == is_earlier
    assert list(study.columns) == list(summary["columns"])
    assert {len(column) for column in study.columns.values()} == {study.rows}
    assert sum(study.columns["reason"] != "") == study.failed == summary["failed"]


@each_sweep("unfinished")
@pytest.mark.usefixtures("among_sweeps")
def test_unfinished_sweep_resumes_to_the_rows_of_a_new_one(release, arguments):
    out = Path(arguments["out"])
    assert len(list(Path(f"{out}.partial").glob("*.zip"))) == 2
    done = []
    study = tccfem.sweep(**arguments, resume=True, progress=lambda rows, _: done.append(rows))
    is_earlier = release.name != tccfem.__version__
    assert done[0] == (0 if is_earlier else 2)
    assert any("solved again" in note for note in study.notes) == is_earlier
    new = tccfem.sweep(**arguments | {"out": "new.csv"})
    assert list(study.columns) == list(new.columns)
    # Rows that are kept were rounded on another machine.
    for name, column in new.columns.items():
        assert list(study.columns[name]) == pytest.approx(list(column), nan_ok=True), name
    assert not is_earlier or out.read_bytes() == Path("new.csv").read_bytes()
    assert not Path(f"{out}.partial").exists()
