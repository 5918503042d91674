from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread

from tccfem import solve
from tccfem.views.scene import window
from tccfem.views.scene.scene import scene_of
from tccfem.views.scene.view import view
from tests.beams import FLOOR, REFERENCE


@pytest.mark.parametrize("model", ["gamma", "fe1d", "fe2d", "fe3d"])
def test_the_scene_is_the_deformed_beam_with_its_slip(model):
    result = solve(FLOOR, model, smeared=True)
    whole, end = scene_of(result, "deflection", scale=10).panels
    slab, joist = (solid.points for solid in whole.solids[:2])
    assert joist[:, 2].min() == pytest.approx(-10 * result.peaks["deflection"].value, rel=5e-3)
    # The step between the two parts' faces at the left end of the joint.
    faces = [
        own[(abs(own[:, 2] - 240) < 1) & (abs(own[:, 1]) < 91), 0].min() for own in (slab, joist)
    ]
    assert faces[1] - faces[0] == pytest.approx(10 * result.connections[0].slip(0), rel=0.05)
    assert end.title.startswith("Slip at x = 0 m")


def test_cutting_leaves_only_the_bars():
    timber, *bars = (
        scene_of(solve(REFERENCE["glulam-bars"]), cut=True, scale=1).panels[0].solids[:4]
    )
    inside = [np.any(abs(solid.points[:, 0] - 3200) < 300) for solid in (timber, *bars)]
    assert inside == [False, True, True, True]


@pytest.mark.skipif(not window._can_render(), reason=f"there is no OpenGL: {window.INSTALL}")
@pytest.mark.parametrize("length", [2000, 20000])
def test_the_beam_fills_the_picture(tmp_path, length):
    view(
        solve(replace(FLOOR, length=length, title=r"$\x{ | $")),
        tmp_path / "beam.png",
        field="deflection",
    )
    picture = imread(tmp_path / "beam.png")[90:-460, :, :3]
    rows, columns = np.nonzero(np.ptp(picture, axis=-1) > 0.1)
    assert max(np.ptp(rows) / picture.shape[0], np.ptp(columns) / picture.shape[1]) > 0.85


def test_without_graphics_a_page_is_still_written(run, floor_file, monkeypatch, tmp_path):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr(window, "_PROBE", "import os; os._exit(134)")
    monkeypatch.setattr(window, "_can_render", window._can_render.__wrapped__)
    call = ["view", floor_file, "--model", "fe1d", "--set", "title=</script><b>"]
    assert "--out beam.png" in run(*call).err
    status, _, err = run(*call, "--out", "beam.png")
    assert status == 2 and window.INSTALL in err
    assert run(*call, "--out", "beam.html").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["beam.html"]
    assert "<b>" not in (tmp_path / "beam.html").read_text()
