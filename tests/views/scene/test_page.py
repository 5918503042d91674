"""The page that can be turned, in headless Chromium and in a notebook."""

import html
import re
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

import tccfem
from tccfem.io.graphics import can_render
from tests.beams import FLOOR
from tests.browser import needs_browser, probed

NAME = '</script><img src=x onerror="alert(1)">'
JOIST = replace(FLOOR, parts=[replace(FLOOR.parts[1], name=NAME)], connections=[], title=NAME)
SHOWN = """const shown = selector => document.querySelector(selector).checkVisibility();"""
USE = """
const canvas = document.querySelector("canvas"), looks = [canvas.toDataURL()];
const box = canvas.getBoundingClientRect(), pointer = (type, dx, buttons) => canvas.dispatchEvent(
  new PointerEvent(type, {
    clientX: box.x + box.width / 2 + dx, clientY: box.y + box.height / 2, buttons, bubbles: true,
  }));
function set(selector, value) {
  Object.assign(document.querySelector(selector), { value }).dispatchEvent(new Event("input"));
  looks.push(canvas.toDataURL());
}
set("select", "deflection");
pointer("pointermove", 0, 0);
const reading = document.querySelector(".reading").textContent;
set("input", 30);
canvas.setPointerCapture = () => {};
pointer("pointerdown", 0, 1);
pointer("pointermove", 60, 1);
looks.push(canvas.toDataURL());
return {
  reading, looks: new Set(looks).size, still: shown(".still"), scale: document.querySelector("output").value,
  legend: document.querySelector(".legend").firstChild.data,
};"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "beam.html"
    result = tccfem.solve(JOIST, "transformed")
    tccfem.view(
        result, path, camera="side", scale=1, hide=["loads", "supports", "dimension"], dpi=40
    )
    return path


@pytest.mark.desktop
@needs_browser
def test_the_field_the_scale_the_pointer_and_a_drag(page, tmp_path):
    seen = probed(page, SHOWN + USE, tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}")
    deflection = 5 * 4.6 * 6000**4 / 384 / (JOIST.parts[0].material.elastic.E * 180 * 240**3 / 12)
    assert seen.pop("reading") == f"{NAME}, x = 3.00 m: {deflection:.3g} mm"
    assert seen == {"looks": 4, "still": False, "scale": "× 30", "legend": "Deflection, mm"}
    # What is printed is the still picture, which is 180 mm wide at 40 dots an inch.
    assert not can_render() or b"/Width 284" in (tmp_path / "page.pdf").read_bytes()


@pytest.mark.desktop
@needs_browser
@pytest.mark.skipif(not can_render(), reason="a still picture needs OpenGL")
def test_without_webgl_there_is_a_still_picture(page, tmp_path):
    script = SHOWN + 'return [shown("img"), document.images[0].naturalWidth, shown("canvas")];'
    assert probed(page, script, tmp_path, "--disable-3d-apis", "--dump-dom") == [True, 284, False]


def test_the_page_has_its_librarys_licence_and_names_no_host(page):
    text = page.read_text(encoding="utf-8")
    assert "three.js authors" in text and "Permission is hereby granted" in text
    assert set(re.findall(r"https?://([\w.]+)", text)) == {"www.w3.org"}  # names of XML, not links
    assert "<img src=x" not in text


def test_in_a_notebook_the_page_is_shown(monkeypatch):
    shown = []
    ipython = SimpleNamespace(
        get_ipython=lambda: SimpleNamespace(kernel=object()), version_info=(9, 0)
    )
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    display = SimpleNamespace(display=lambda data, raw: shown.append(data["text/html"]))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    monkeypatch.setattr("tccfem.views.scene.page.can_render", lambda: False)
    tccfem.view(tccfem.solve(JOIST, "transformed"))
    (frame,) = shown
    assert "showScene(" in html.unescape(re.fullmatch(r'<iframe srcdoc="([^"]*)".*', frame)[1])
