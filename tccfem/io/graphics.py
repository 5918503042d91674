"""Whether this machine can draw, and whether it has a screen."""

import os
import subprocess
import sys
from functools import cache

from tccfem.errors import InputError

INSTALL = "sudo apt-get install libosmesa6 libegl1 libgl1"
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.Render()
print(window.GetClassName())
raise SystemExit(not window.SupportsOpenGL())
"""


@cache
def _window_kind(display: str) -> str:
    """VTK aborts the process when it finds no OpenGL, so another process has to try first."""
    done = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, text=True)
    return "" if done.returncode else done.stdout.strip()


def can_render() -> bool:
    return sys.platform != "linux" or bool(_window_kind(os.environ.get("DISPLAY", "")))


def require_opengl() -> None:
    if not can_render():
        raise InputError(f"there is no OpenGL to draw with. On Debian or Ubuntu, run: {INSTALL}")


def require_screen(kind: str = "") -> None:
    """Where VTK cannot reach the display it draws off screen, and says nothing.

    `kind` is the class of a window that it has made. Without one, another process tries.
    """
    display = os.environ.get("DISPLAY", "")
    if sys.platform == "linux" and not (display and "vtkX" in (kind or _window_kind(display))):
        why = f' (DISPLAY is "{display}", which cannot be drawn on)' if display else ""
        raise InputError(
            f"there is no screen to open a window on{why}: add --out beam.png or --out beam.html"
        )
