"""A body as a VTU file, for ParaView."""

from pathlib import Path

import meshio
import numpy as np

from tccfem.fe.solid import shapes
from tccfem.fe.solid.body import Body
from tccfem.fe.solid.section import XX, XY, XZ, YY, YZ, ZZ


def write_vtu(body: Body, path: Path) -> None:
    """Point data: `displacement` in mm and `stress` in MPa. Cell data: `member`, counted from 1."""
    points, cells, moves, stresses, members = [], [], [], [], []
    first = 0
    for number, piece in enumerate(body.pieces, 1):
        wedges = shapes.wedges(piece.cells, piece.there, len(piece.points))
        used, wedges = np.unique(wedges, return_inverse=True)
        plane, node = np.divmod(used, len(piece.points))
        points.append(np.c_[body.x[plane], piece.points[node]])
        moves.append(piece.moves[plane, node])
        stresses.append(piece.stresses[plane, node][:, [XX, YY, ZZ, XY, YZ, XZ]])
        cells.append(wedges.reshape(-1, 18) + first)
        members.append(np.full(len(cells[-1]), number))
        first += len(used)
    mesh = meshio.Mesh(
        np.concatenate(points),
        [("wedge18", np.concatenate(cells))],
        point_data={"displacement": np.concatenate(moves), "stress": np.concatenate(stresses)},
        cell_data={"member": [np.concatenate(members)]},
    )
    meshio.vtu.write(path, mesh)
