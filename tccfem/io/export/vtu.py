"""A body as a VTU file for ParaView, and several as a time series."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.solid import shapes
from tccfem.fe.solid.body import Body
from tccfem.fe.solid.section import XX, XY, XZ, YY, YZ, ZZ
from tccfem.io.text import blaming_output, writing


def mesh_of(body: Body, arrays: Mapping[str, Sequence[Array]] | None = None) -> meshio.Mesh:
    """Point data: `displacement` in mm, `stress` in MPa, and `arrays`, which go piece by piece.

    Cell data: `member`, and on a floor `beam`, both counted from 1.
    """
    by_piece = {
        "displacement": [piece.moves for piece in body.pieces],
        "stress": [piece.stresses[..., [XX, YY, ZZ, XY, YZ, XZ]] for piece in body.pieces],
        **(arrays or {}),
    }
    points, cells, members, beams, chosen = [], [], [], [], []
    first = 0
    for number, piece in enumerate(body.pieces):
        wedges = shapes.wedges(piece.cells, piece.there, len(piece.points))
        used, wedges = np.unique(wedges, return_inverse=True)
        plane, node = np.divmod(used, len(piece.points))
        chosen.append((plane, node))
        points.append(np.c_[body.x[plane], piece.points[node]])
        cells.append(wedges.reshape(-1, 18) + first)
        members.append(np.full(len(cells[-1]), number % len(body.beams[0].pieces) + 1))
        beams.append(np.full(len(cells[-1]), piece.bay + 1))
        first += len(used)
    return meshio.Mesh(
        np.concatenate(points),
        [("wedge18", np.concatenate(cells))],
        point_data={
            name: np.concatenate([own[at] for own, at in zip(values, chosen, strict=True)])
            for name, values in by_piece.items()
        },
        cell_data={"member": [np.concatenate(members)]}
        | ({"beam": [np.concatenate(beams)]} if body.bays else {}),
    )


def write_vtu(body: Body, path: Path) -> None:
    meshio.vtu.write(path, mesh_of(body))


def write_series(path: Path, times: Sequence[float], meshes: Iterable[meshio.Mesh]) -> None:
    """A `.pvd` file, and a `.vtu` file for each time in a folder beside it."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    folder = path.with_name(f"{path.stem}-frames")
    with ExitStack() as files:  # no file takes its place until all are complete
        index = files.enter_context(writing(path))
        with blaming_output(folder):
            folder.mkdir(exist_ok=True)
        for number, (time, mesh) in enumerate(zip(times, meshes, strict=True)):
            name = f"{number:03}.vtu"
            meshio.vtu.write(files.enter_context(writing(folder / name)), mesh)
            file = f"{folder.name}/{name}"
            ElementTree.SubElement(
                collection, "DataSet", timestep=f"{time:.9g}", part="0", file=file
            )
        ElementTree.ElementTree(root).write(index, encoding="utf-8", xml_declaration=True)
