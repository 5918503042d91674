"""`solve` and `modes` on a whole floor."""

import json

import numpy as np
import pytest

from tccfem import PointLoad, example, save_case
from tests.whole_floors import five_joists


def test_the_json_says_which_beam_it_took(run):
    save_case(five_joists(PointLoad(value=1e4, at=2000, y=1400)), "floor.toml")
    data = json.loads(run("solve", "floor.toml", "--at", "2m", "--json").out)
    assert data["floor"]["beam_taken"] == data["peaks"]["deflection"]["beam"] == 5
    assert [own["y"] for own in data["beams"]] == [-1400, -700, 0, 700, 1400]
    assert data["reactions"] == data["beams"][4]["reactions"]
    total = np.sum([own["reactions"] for own in data["beams"]], axis=0)
    assert total == pytest.approx([6e3, 4e3])
    (station,) = data["stations"]
    assert station["parts"] == station["beams"][4]["parts"]
    assert data["floor"]["slab"]["sagging"]["y"] == pytest.approx(1400, abs=50)
    assert any("hold beams down: most of all beam 1" in note for note in data["notes"])


def test_a_supported_edge_is_shown(run):
    done = run("solve", example("whole-floor"), "--set", 'floor.edges=["free", "supported"]')
    assert "The edge at the highest y carries" in done.out
    assert "lowest y" not in done.out


def test_modes(run):
    save_case(five_joists(), "floor.toml")
    data = json.loads(run("modes", "floor.toml", "--count", "2", "--json").out)
    assert np.shape(data["beam_shapes"]) == (2, 5, 101)
    first, second = np.array(data["beam_shapes"])[:, :, 50]
    assert first == pytest.approx(first[::-1], abs=1e-4)
    assert second == pytest.approx(-second[::-1], abs=1e-4)
    # A sine along the span moves half of the mass, if it is level across.
    half = 5 * 5 * data["mass"] / 2
    assert 0.85 * half < data["modal_masses"][0] < half
    assert "modal mass" in run("modes", "floor.toml", "--plot", "modes.png").out


def test_the_solids_have_no_modes_of_one_beam(run, floor_file):
    done = run("modes", floor_file, "--model", "fe3d")
    assert done.status == 2
    assert "floors only" in done.err
