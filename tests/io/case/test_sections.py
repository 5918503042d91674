import math
from pathlib import Path

import meshio
import numpy as np
import pytest

from tccfem import Beam, InputError, Part, UniformLoad, load_case, solve
from tccfem.fe.solid import gmsh_call
from tests.beams import timber

MESHES = Path(__file__).parents[3] / "meshes"
SQUARE = [[0, 0, 0], [100, 0, 0], [100, 100, 0], [0, 100, 0]]


def test_the_round_log_has_the_properties_of_a_cut_circle():
    log = load_case(MESHES / "round-log.toml").parts[1].shape
    angle = math.acos(100 / 130)  # half of what the missing segment spans
    area = 130**2 * (math.pi - angle + math.sin(2 * angle) / 2)
    below_centre = 2 / 3 * (130 * math.sin(angle)) ** 3 / area
    inertia = 130**4 / 4 * (math.pi - angle + math.sin(4 * angle) / 4) - area * below_centre**2
    # The outline is 52 chords of the arc.
    assert (log.area, log.z, log.inertia) == pytest.approx(
        (area, 130 - below_centre, inertia), rel=3e-3
    )


def test_the_ribbed_slab_has_the_area_of_its_drawing():
    slab = load_case(MESHES / "ribbed-slab.toml").parts[0].shape
    assert (slab.area, slab.width, slab.height) == pytest.approx((900 * 50 + 3 * 140 * 40, 900, 90))


@pytest.mark.parametrize("name", ["round-log", "ribbed-slab"])
def test_every_model_agrees_on_a_drawn_section(name):
    beam = load_case(MESHES / f"{name}.toml")
    drop = {
        model: solve(beam, model).peaks["deflection"].value
        for model in ("gamma", "exact", "fe1d", "fe2d", "fe3d")
    }
    assert drop["gamma"] == pytest.approx(drop["exact"], rel=5e-3)
    assert [drop["fe2d"], drop["fe3d"]] == pytest.approx([drop["fe1d"]] * 2, rel=0.01)


@pytest.mark.parametrize("model", ["gamma", "fe1d", "fe3d"])
def test_a_drawn_rectangle_is_the_rectangle(floor_file, model):
    corners = [["5 cm", "1 m"], ["5 cm", "1.24 m"], ["23 cm", "1.24 m"], ["23 cm", "1 m"]]
    drawn = {"part.joist.width": None, "part.joist.height": None, "part.joist.outline": corners}
    one, other = (
        solve(load_case(floor_file, changes), model, smeared=True) for changes in ({}, drawn)
    )
    assert other.deflection(3000) == pytest.approx(one.deflection(3000), rel=1e-5)
    assert other.parts["joist"].shear_stress_peak.value == pytest.approx(
        one.parts["joist"].shear_stress_peak.value, rel=1e-3
    )


def test_shear_stress_in_a_triangle_peaks_at_half_its_depth(floor_file):
    corners = [["0 mm", "0 mm"], ["200 mm", "0 mm"], ["100 mm", "300 mm"]]
    changes = {"part": [{"name": "a", "material": "C24", "outline": corners}], "connection": None}
    assert solve(load_case(floor_file, changes)).parts[
        "a"
    ].shear_stress_peak.value == pytest.approx(1.5 * 13800 / 30000, rel=1e-5)


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (9, 9), (9, 0), (0, 9)],
        [(0, 0), (9, 9)],
        [(0, 0), (1, 1), (2, 2)],
        [(0, 0), (9, 0), (np.nan, 9)],
    ],
)
def test_a_bad_outline_is_refused(points):
    with pytest.raises(InputError, match="outline"):
        Part(name="a", material=timber(), outline=points)


def with_section(floor_file, path):
    return load_case(
        floor_file,
        {"part.joist.width": None, "part.joist.height": None, "part.joist.section": str(path)},
    )


@pytest.mark.parametrize(
    ("points", "cells", "message"),
    [
        (SQUARE, {"line": [[0, 1], [1, 2], [2, 3]]}, "close the outline"),
        (SQUARE, {"triangle": [[0, 1, 2], [0, 1, 3]]}, "overlap"),
        (
            [*SQUARE, [200, 0, 0], [300, 0, 0], [300, 9, 0]],
            {"triangle": [[0, 1, 2], [4, 5, 6]]},
            "separate pieces",
        ),
        (np.array(SQUARE) / 1e3, {"quad": [[0, 1, 2, 3]]}, 'section_unit = "m"'),
        ([*SQUARE, [0, 0, 50]], {"tetra": [[0, 1, 2, 4]]}, "plane mesh"),
    ],
)
def test_a_bad_section_file_is_refused(floor_file, tmp_path, points, cells, message):
    meshio.gmsh.write(
        tmp_path / "s.msh", meshio.Mesh(np.array(points, float), cells), "2.2", binary=False
    )
    with pytest.raises(InputError, match=f"floor.toml: part.joist.section = .*{message}"):
        with_section(floor_file, tmp_path / "s.msh")


@pytest.mark.parametrize(
    "text",
    [
        'SystemCall "touch ran";\n',
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 9999999999 1 9\n",
        "$MeshFormat\n4.1 0 8\n",
        "",
    ],
)
def test_a_section_file_is_data_and_never_a_script(floor_file, tmp_path, monkeypatch, text):
    monkeypatch.chdir(tmp_path)
    Path("s.msh").write_text(text)
    with pytest.raises(InputError, match=r"part\.joist\.section"):
        with_section(floor_file, tmp_path / "s.msh")
    assert not Path("ran").exists()


def test_a_thin_web_is_soft_in_shear():
    right = [(40, 0), (40, 40), (5, 40), (5, 260), (40, 260), (40, 300)]
    joist = Part(name="i", material=timber(), outline=[*right, *((-y, z) for y, z in right[::-1])])
    beam = Beam(length=4000, parts=[joist], loads=[UniformLoad(value=3)])
    assert solve(beam).deflection(2000) == pytest.approx(
        solve(beam, "fe2d").deflection(2000), rel=0.01
    )


@pytest.mark.parametrize(
    "miss", [(1e-13, -1e-13), (-1e-13, 1e-13), (1e-13, 0), (1e-3, -1e-3), (0, 0)]
)
@pytest.mark.parametrize("index", [1, 4])
def test_a_point_that_is_repeated_but_for_rounding_counts_once(miss, index):
    points = [(0, 0), (180, 0), (180, 240), (0, 240)]
    points.insert(index, miss)
    shape = Part(name="a", material=timber(), outline=points).shape
    assert len(shape.loops[0]) == 4
    assert shape.inertia == pytest.approx(180 * 240**3 / 12, rel=1e-4)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", " \n\n").encode(),
        lambda text: f"$Comments\nIts $Nodes\nare in mm\n$EndComments\n{text}".encode(),
        lambda text: text.replace('"log"', '"Träger"').encode("cp1252"),
    ],
)
def test_a_section_file_as_editors_save_it_reads_like_the_clean_one(floor_file, tmp_path, save):
    clean = MESHES / "round-log.msh"
    content = save(clean.read_text())
    assert content != clean.read_bytes()
    (path := tmp_path / "s.msh").write_bytes(content)
    assert with_section(floor_file, path).parts == with_section(floor_file, clean).parts


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_a_mesh_may_have_elements_outside_its_groups(floor_file, tmp_path, version, binary):
    with gmsh_call._session() as gmsh:
        surface = gmsh.model.occ.addRectangle(0, 0, 0, 180, 240)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [surface], name="joist")
        gmsh.model.mesh.generate(2)
        options = {"Mesh.SaveAll": 1, "Mesh.MshFileVersion": version, "Mesh.Binary": binary}
        before = {name: gmsh.option.getNumber(name) for name in options}
        try:
            for name, value in options.items():
                gmsh.option.setNumber(name, value)
            gmsh.write(str(tmp_path / "s.msh"))
        finally:
            for name, value in before.items():
                gmsh.option.setNumber(name, value)
    shape = with_section(floor_file, tmp_path / "s.msh").parts[1].shape
    assert (shape.area, shape.inertia) == pytest.approx((180 * 240, 180 * 240**3 / 12))
