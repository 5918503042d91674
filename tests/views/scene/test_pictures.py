"""The pixels of pictures and films, the window, and the user's own plotter."""

import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
import pyvista
from PIL import Image, ImageSequence

import tccfem
from tccfem import example, load_case, solve
from tccfem.io import graphics
from tccfem.io.export.video import encoder
from tccfem.views.scene.actors import studio
from tccfem.views.scene.figure import Framing
from tccfem.views.scene.options import ViewOptions
from tccfem.views.scene.scene import scene_of
from tccfem.views.scene.subject import subject_of
from tests.beams import FLOOR

pytestmark = pytest.mark.skipif(not graphics.can_render(), reason=f"no OpenGL: {graphics.INSTALL}")
SMALL = {"dpi": 50, "title": False}
BARE = ["loads", "supports", "dimension", "axes", "peaks", "details"]


def pixels(subject, path, **options):
    tccfem.view(subject, path, **SMALL | options)
    return np.asarray(Image.open(path)).astype(int)


def test_a_soffit_strip_is_seen_unless_the_camera_is_above(tmp_path):
    def strip(**options):
        """Only the carbon's scale has green and yellow. The scales themselves are left out."""
        picture = pixels(result, tmp_path / "a.png", hide=BARE, **options)[:-30]
        return np.sum(
            (picture[..., 1] > picture[..., 2] + 40) & (picture[..., 1] > picture[..., 0])
        )

    result = solve(example("soffit-strip"))
    assert strip() > 150 and strip(camera="above") == 0


def test_a_colour_is_that_of_its_value(tmp_path):
    result = solve(replace(FLOOR, parts=FLOOR.parts[1:], connections=[]))
    options = {"field": "deflection", "cmap": "brg", "bands": 2, "camera": "top", "hide": BARE}
    limits = 0, result.peaks["deflection"].value
    picture = pixels(result, tmp_path / "a.png", limits=limits, **options)[:-30, :, :3]
    row = picture[np.ptp(picture, axis=-1).sum(axis=1).argmax()]
    low, high = (np.sum((row[:, n] > 90) & (row[:, 3 - n] < 60)) for n in (2, 1))
    # Under a uniform load, the middle two thirds deflect by more than half of the most.
    assert high / (low + high) == pytest.approx(0.67, abs=0.02)


def test_the_undeformed_shape_covers_nothing():
    scene = scene_of([subject_of(solve(FLOOR))], ViewOptions(hide=BARE))
    panel, framing = scene.panels[0], Framing.of(scene.panels)
    without = replace(panel, items=[*panel.solids, *(x for x in panel.lines if not x.behind)])
    size = (400 * framing.size / framing.size[0]).astype(int)
    with studio() as own:
        one, other = (
            own.picture(shown, scene.scales, framing.camera, framing.box, size, 60)
            for shown in (panel, without)
        )
    beam = other[..., 3] == 255
    assert (one[beam] == other[beam]).all() and (one[~beam] != other[~beam]).any()


@pytest.mark.parametrize("length", [2000, 20000])
def test_the_beam_fills_a_picture_of_the_size_asked_for(tmp_path, length):
    result = solve(replace(FLOOR, length=length, title=r"$\x{ | $"))
    size = {"width": 127, "height": 101.6, "transparent": True, "title": True}
    picture = pixels(result, tmp_path / "a.png", hide=BARE, **size)
    assert picture.shape == (200, 250, 4) and picture[100, 0, 3] == picture[-1, -1, 3] == 0
    rows, columns = np.nonzero(np.ptp(picture[:-35, :, :3], axis=-1) > 10)
    assert max(np.ptp(rows) / 115, np.ptp(columns) / 250) > 0.7


def test_text_stays_text_and_the_title_can_go(run):
    names = "bars", "flat-strip", "upright-strips"
    call = ["view", *map(example, names), "--model", "fe1d", "--dpi", 40, "--set", "title=A<b>$x$"]
    for flags, titled in (([], True), (["--no-title"], False)):
        assert run(*call, *flags, "--width", "15cm", "--out", "a.svg").status == 0
        with open("a.svg", encoding="utf-8") as file:
            texts = re.findall(r"<text[^>]*>([^<]*)", svg := file.read())
        assert {*names, "10 kN", "5.4 m"} <= set(texts) and ("A&lt;b&gt;$x$" in texts) == titled
        assert float(re.search(r'width="([\d.]+)pt', svg)[1]) == pytest.approx(425, abs=2)


@pytest.mark.parametrize(
    ("study", "strip", "floor"),
    [
        ("--failure", "at failure under 44.9 kN", "at failure under 88.6 kN"),
        ("--creep", "after 50 years under the quasi-permanent loads", "loads and shrinkage"),
    ],
)
def test_each_of_several_beams_says_what_state_it_is_in(run, tmp_path, study, strip, floor):
    cases = example("strip-to-failure"), example("floor-to-failure")
    assert run("view", *cases, study, "--no-title", "--dpi", 30, "--out", "a.svg").status == 0
    svg = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert f">strip-to-failure, {strip}<" in svg and f"{floor}<" in svg


@pytest.mark.parametrize("study", ["--mode=2", "--failure", "--creep"])
def test_the_frames_of_a_film_differ(run, study):
    call = "--frames", 3, "--dpi", 40, "--set", "connection.1.spacing=500mm", "--out", "a.gif"
    assert run("view", example("floor-to-failure"), study, *call).status == 0
    frames = [
        np.asarray(own.convert("RGB"), int) for own in ImageSequence.Iterator(Image.open("a.gif"))
    ]
    beams = [frame[len(frame) // 8 : len(frame) // 2] for frame in frames]
    assert np.mean(abs(beams[0] - beams[1]).max(axis=-1) > 15) > 0.01
    assert np.mean(abs(beams[0] - beams[-1]).max(axis=-1) > 15) > 0.01


def test_an_mp4_has_its_frames_or_names_its_encoder(run, floor_file, monkeypatch):
    call = "view", floor_file, "--mode", 1, "--frames", 4, "--dpi", 31, "--out", "a.mp4"
    assert run(*call).status == 0
    read = [encoder(), "-i", "a.mp4", "-f", "framemd5", "-"]
    lines = subprocess.run(read, capture_output=True, text=True, check=True).stdout.splitlines()
    sums = [line.split()[-1] for line in lines if not line.startswith("#")]
    assert len(sums) == 4 and len(set(sums)) >= 3
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    monkeypatch.setenv("PATH", "")
    done = run(*call)
    assert done.status == 2 and "pip install imageio-ffmpeg" in " ".join(done.err.split())


def test_it_is_drawn_into_the_users_subplot():
    plotter = pyvista.Plotter(shape=(1, 2), off_screen=True, window_size=(600, 200))
    plotter.subplot(0, 1)
    tccfem.view(solve(load_case(example("floor"))), plotter=plotter, title=False)
    coloured = np.ptp(plotter.screenshot()[:160], axis=-1) > 40
    plotter.close()
    assert not coloured[:, :300].any() and coloured[:, 300:].mean() > 0.02


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a display be missing")
@pytest.mark.parametrize("display", ["", "none"])
def test_without_a_screen_it_names_out(run, floor_file, monkeypatch, display):
    monkeypatch.setenv("DISPLAY", display)
    done = run("view", floor_file, "--model", "gamma")
    assert done.status == 2 and "--out beam.png" in " ".join(done.err.split())


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a display be missing")
def test_a_screen_that_goes_after_it_was_tried_is_named_too(run, floor_file, monkeypatch):
    monkeypatch.setenv("DISPLAY", "none")
    monkeypatch.setattr(graphics, "_window_kind", lambda _: "vtkXOpenGLRenderWindow")
    done = run("view", floor_file, "--model", "gamma")
    assert done.status == 2 and "no screen" in done.err


def test_without_opengl_a_page_is_still_written(run, floor_file, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(graphics, "_PROBE", "import os; os._exit(134)")
    monkeypatch.setattr(graphics, "_window_kind", graphics._window_kind.__wrapped__)
    call = ["view", floor_file, "--model", "gamma"]
    status, _, err = run(*call, "--out", "beam.png")
    assert status == 2 and graphics.INSTALL in " ".join(err.split())
    assert run(*call, "--out", "beam.html").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["beam.html"]


@pytest.fixture
def screen():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("there is no virtual display: apt-get install xvfb xdotool")
    call = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x800x24"]
    call += ["-noreset"]  # or it refuses a window that comes just as its last client has left
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


@pytest.mark.desktop
def test_the_window_shows_the_beam_turns_and_closes(screen, floor_file):
    from PIL import ImageGrab

    def coloured_once(wanted):
        for _ in range(600):
            assert window.poll() is None, window.stderr.read()
            seen = np.ptp(np.asarray(ImageGrab.grab(xdisplay=screen))[:700:4, ::4], axis=-1) > 40
            if wanted(seen):
                return seen
            time.sleep(0.2)
        pytest.fail("the window never showed it")

    def send(actions):
        subprocess.run(["xdotool", *actions.split()], env=env, check=True)

    env = os.environ | {"DISPLAY": screen}
    call = [sys.executable, "-m", "tccfem", "view", floor_file, "--model", "gamma"]
    with subprocess.Popen(call, env=env, stderr=subprocess.PIPE, text=True) as window:
        try:
            first = coloured_once(lambda seen: seen.mean() > 0.02)
            send("mousemove 700 150 sleep 0.5 mousedown 1 mousemove 800 250 mouseup 1")
            coloured_once(lambda seen: seen.mean() > 0.02 and np.mean(seen != first) > 0.02)
            send("key q")
            assert window.wait(60) == 0
        finally:
            window.kill()
