"""Triangles from gmsh, for regions whose edges are already divided."""

import ctypes
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.errors import InputError, SolveError

INSTALL = "sudo apt-get install libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1"
_OPTIONS = {
    "General.Terminal": 0,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
}
_ONE_AT_A_TIME = threading.Lock()  # gmsh keeps global state

Region = Sequence[Array]  # loops of points, the outer one first


def triangulate(
    regions: Sequence[Region], size: Callable[[float, float], float]
) -> tuple[Array, list[Indices]]:
    """The points, and each region's triangles. Regions are joined where they share points."""
    with _session() as gmsh:
        geometry = gmsh.model.geo
        points: dict[tuple[float, ...], int] = {}
        lines: dict[tuple[int, int], int] = {}

        def point(place: Array) -> int:
            if (key := tuple(place.round(7))) not in points:
                points[key] = geometry.addPoint(*place, 0)
            return points[key]

        def line(start: int, end: int) -> int:
            if (start, end) not in lines:
                lines[start, end] = geometry.addLine(start, end)
                lines[end, start] = -lines[start, end]
                geometry.mesh.setTransfiniteCurve(lines[start, end], 2)
            return lines[start, end]

        def loop(ring: Array) -> int:
            tags = [point(place) for place in ring]
            return geometry.addCurveLoop(
                [line(a, b) for a, b in zip(tags, tags[1:] + tags[:1], strict=True)]
            )

        try:
            surfaces = [
                geometry.addPlaneSurface([loop(ring) for ring in region]) for region in regions
            ]
            geometry.synchronize()
            gmsh.model.mesh.setSizeCallback(lambda _dim, _tag, y, z, *_: size(y, z))
            # Python handles signals in its main thread. There, what a handler raises (as for
            # Ctrl-C) would be lost within the callback.
            with ThreadPoolExecutor(1) as aside:
                aside.submit(gmsh.model.mesh.generate, 2).result()
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises nothing more exact
                raise
            raise SolveError(f"gmsh could not mesh the cross-section: {error}") from None
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        number = np.zeros(int(tags.max()) + 1, int)
        number[tags] = np.arange(len(tags))
        triangles = [
            number[gmsh.model.mesh.getElementsByType(2, tag)[1]].reshape(-1, 3) for tag in surfaces
        ]
        return coordinates.reshape(-1, 3)[:, :2].copy(), triangles


@contextmanager
def _session() -> Iterator[Any]:
    """A model of our own, leaving a caller's use of gmsh as it was."""
    try:
        import gmsh
    except (OSError, ImportError) as error:
        raise InputError(
            f"gmsh cannot start ({error}). On Debian or Ubuntu, run: {INSTALL}"
        ) from None
    with _ONE_AT_A_TIME:
        started = gmsh.isInitialized()
        if not started:
            with _handlers_kept():
                gmsh.initialize(readConfigFiles=False, interruptible=False)
        options = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        model = gmsh.model.getCurrent()
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("tccfem section")
            yield gmsh
        finally:
            gmsh.model.remove()
            for name, value in options.items():
                gmsh.option.setNumber(name, value)
            if started:
                gmsh.model.setCurrent(model)
            else:
                gmsh.finalize()


_ROOM = 512  # bytes: more than a `struct sigaction` takes on any system

# Starting gmsh starts PETSc, which resets SIGTERM, SIGHUP, SIGPIPE and more to their defaults.
if sys.platform == "win32":

    @contextmanager
    def _handlers_kept() -> Iterator[None]:
        handlers = {number: signal.getsignal(number) for number in signal.valid_signals()}
        try:
            yield
        finally:
            for number, handler in handlers.items():
                with suppress(ValueError, TypeError):  # another thread, or a handler in C
                    signal.signal(number, handler)

else:

    @contextmanager
    def _handlers_kept() -> Iterator[None]:
        """Unlike `signal.signal`, sigaction works in any thread, and knows of handlers in C."""
        sigaction = ctypes.CDLL(None).sigaction
        numbers = signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}
        actions = {int(number): ctypes.create_string_buffer(_ROOM) for number in numbers}
        known = [number for number in actions if sigaction(number, None, actions[number]) == 0]
        # A signal that comes to this thread meanwhile waits until its handler is back.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
        try:
            yield
        finally:
            for number in known:
                sigaction(number, actions[number], None)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
