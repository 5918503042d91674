"""A cross-section from a gmsh mesh. The file is read as data: gmsh would run it as a script."""

import codecs
import io
import re
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.text import read_bytes, read_text

MAX_BYTES = 10_000_000
MAX_CELLS = 50_000
_BLOCK = re.compile(rb"\$(\w+)[ \t\r]*\n")
# The nodes of each kind of cell, in order around it.
_AROUND = {
    "triangle": [0, 1, 2],
    "triangle6": [0, 3, 1, 4, 2, 5],
    "quad": [0, 1, 2, 3],
    "quad8": [0, 4, 1, 5, 2, 6, 3, 7],
    "quad9": [0, 4, 1, 5, 2, 6, 3, 7],
}


def read_section(path: Path, millimetres_per_unit: float) -> Outline:
    import shapely

    mesh = _read_mesh(path)
    blocks = [block for block in mesh.cells if block.dim >= 2]
    problem = "has no triangles or quadrangles: close the outline, make it a surface and mesh it"
    require(bool(blocks), problem)
    for block in blocks:
        problem = f"has {block.type} cells; a plane mesh of order 1 or 2 is wanted"
        require(block.type in _AROUND, problem)
    count = sum(len(block) for block in blocks)
    require(count <= MAX_CELLS, f"has {count:,} cells; the limit is {MAX_CELLS:,}")

    # gmsh writes a cell once for each physical group that it is in.
    cells = [np.unique(block.data[:, _AROUND[block.type]], axis=0) for block in blocks]
    used = np.concatenate([cell.ravel() for cell in cells])
    require((used >= 0) & (used < len(mesh.points)), "has cells whose nodes are missing")
    points = mesh.points * millimetres_per_unit
    require(abs(points[used]) < 1e9, "has coordinates that are not finite")
    extent = np.ptp(points[used], axis=0)
    require(extent[2] <= 1e-9 * extent.max(), "must be drawn in gmsh's x-y plane, with y upward")
    problem = f'is only {extent.max():.3g} mm across; if it is in metres, add section_unit = "m"'
    require(extent.max() >= 5, problem)

    polygons = np.concatenate([shapely.polygons(points[cell][..., :2]) for cell in cells])
    require(shapely.is_valid(polygons), "has cells that are flat or twisted")
    whole = shapely.union_all(polygons)
    require(whole.area > shapely.area(polygons).sum() * (1 - 1e-9), "has surfaces that overlap")
    require(whole.geom_type == "Polygon", "is in separate pieces; one connected area is wanted")
    thin = [ring for ring in whole.interiors if shapely.Polygon(ring).area < 1e-4 * ring.length**2]
    require(not thin, "has a slit between surfaces that share no nodes: join them with Coherence")
    return Outline.of(whole)


def _read_mesh(path: Path) -> Any:
    from meshio import gmsh

    blocks = _blocks(_content(path))
    require(b"MeshFormat" in blocks, "is not a gmsh mesh: save one with gmsh -2 FILE.geo")
    # Only the geometry is wanted, and meshio stumbles over names and groups that gmsh allows.
    geometry = {name: blocks.get(name, b"") for name in (b"MeshFormat", b"Nodes", b"Elements")}
    # It also allocates whatever the headers and node numbers claim.
    if re.match(rb"\s*\S+\s+0", geometry[b"MeshFormat"]):
        huge = re.search(rb"(?m)^\s*(?:\d+ +)*?\d{9,}(?![\d.eE])", b"".join(geometry.values()))
        require(not huge, "claims more nodes or cells than it can hold")
    with tempfile.TemporaryDirectory() as folder:  # meshio reads only real files
        plain = Path(folder, "section.msh")
        plain.write_bytes(b"".join(b"$%b\n%b$End%b\n" % (n, own, n) for n, own in geometry.items()))
        try:
            with redirect_stderr(io.StringIO()), redirect_stdout(io.StringIO()):
                return gmsh.read(plain)
        except Exception:  # meshio lets through whatever a broken file happens to raise
            raise InputError(
                "is damaged, or not a plain mesh in gmsh's format 2.2 or 4.1: save it again "
                "without parametric coordinates"
            ) from None


def _content(path: Path) -> bytes:
    """A text file gets plain lines, whatever editor has saved it."""
    try:
        data = read_bytes(path, MAX_BYTES)
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data[:2]:
            data = read_text(path, MAX_BYTES).encode()
    except InputError as error:
        raise InputError(error.problem) from None
    if re.search(rb"\$MeshFormat\s+\S+\s+1", data):  # binary
        return data
    lines = (line.strip() for line in data.replace("\u00a0".encode(), b" ").splitlines())
    return b"".join(line + b"\n" for line in lines if line)


def _blocks(data: bytes) -> dict[bytes, bytes]:
    """What stands between each $Name and its $EndName."""
    blocks, end = {}, 0
    while end >= 0 and (start := _BLOCK.search(data, end)):
        end = data.find(b"$End" + start[1], start.end())
        blocks[start[1]] = data[start.end() : end] if end >= 0 else b""
        end += end >= 0
    return blocks
