import html
import math
import re
import shlex
from pathlib import Path

import pytest

from tccfem import compare, example, load_case
from tccfem.views.report.calculation import calculation
from tccfem.views.report.report import report
from tests.beams import REFERENCE, random_beam
from tests.browser import needs_browser, probed
from tests.calculator import calculated

NAME = '</script><img src=x onerror="alert(1)">{{ 7 * 7 }} $\\x 梁'


@pytest.mark.parametrize(
    "beam", [*REFERENCE.values(), load_case(example("renovation")), *map(random_beam, range(15))]
)
def test_a_calculator_gives_every_step(beam):
    for method in compare(beam).status:
        steps = [step for _, block in calculation(beam, method) for step in block]
        assert {"EI_ef"} <= {step.symbol for step in steps}
        for step in (step for step in steps if step.numbers):
            # Each number is shown to six digits, and a difference of two loses some.
            assert calculated(step.numbers) == pytest.approx(
                step.value, rel=1e-3, abs=0.5 if step.unit.startswith("N") else 2e-3
            ), step


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    report(
        example("floor-point-load"),
        path,
        set={"title": NAME, "part.slab.name": NAME, "beam.span": "6000 mm"},
    )
    return path


def test_the_report_has_every_part_and_the_verdict_first(page):
    text = page.read_text(encoding="utf-8")
    parts = [
        "its loads",
        "Assumptions",
        "Envelopes",
        "Results",
        "Working",
        "Schedule",
        "not checked",
    ]
    parts += ["solids", "Further working", "gamma method", "reproduce"]
    headings = re.findall("<h2 .*?>(.*?)</h2>", text)
    assert all(part in heading for part, heading in zip(parts, headings, strict=True))
    assert text.index("No design decision yet") < text.index("<img")
    assert "11.4% too low" in text and "0.4*" in text
    assert "Schedule of joint 1" in text
    assert "<img src=x" not in text and html.escape("<img src=x") in text and "{{ 7 * 7 }}" in text


def test_the_report_reproduces_itself(page, run):
    command, case = map(
        html.unescape, re.findall(r"(?s)<pre\b[^>]*>(.*?)</pre>", page.read_text(encoding="utf-8"))
    )
    Path("floor-point-load.toml").write_text(case, encoding="utf-8")
    assert run(*shlex.split(command)[1:]).status == 0
    assert Path("report.html").read_bytes() == page.read_bytes()


@pytest.mark.usefixtures("no_drawings")
def test_a_beam_too_large_for_solids_still_gets_its_report(run, floor_file, monkeypatch):
    monkeypatch.setattr("tccfem.fe.limits.MEMORY_LIMIT", 2e7)
    done = run("report", floor_file)
    assert done.status == 0
    assert "The solids were not solved: the mesh would need" in Path("floor.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.desktop
@needs_browser
def test_in_a_browser(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    assert not re.search(
        r"(?:src|href)=\"(?!data:|#)|url\(|@import|fetch\(", text.split("<pre>")[0]
    )
    script = """return {
      turning: document.querySelector(".scene").classList.contains("turning"), title: document.title,
      broken: [...document.images].filter(image => !image.naturalWidth).length,
      overflow: document.documentElement.scrollWidth > innerWidth,
    };"""
    seen = probed(page, script, tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}")
    assert seen == {"turning": True, "title": NAME, "broken": 0, "overflow": False}
    sizes = re.findall(
        rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "page.pdf").read_bytes()
    )
    assert {(round(float(w)), round(float(h))) for w, h in sizes} == {(595, 842)}  # A4, in points


@pytest.mark.parametrize("name", ["two-spans", "floor-point-load", "three-parts"])
def test_the_steps_reach_the_verdicts_numbers(name):
    values = [
        abs(step.value) for _, block in calculation(REFERENCE[name], "gamma") for step in block
    ]
    for verdict in compare(REFERENCE[name]).verdicts:
        assert verdict.negligible or any(
            math.isclose(v, verdict.value, rel_tol=1e-4) for v in values
        ), verdict
