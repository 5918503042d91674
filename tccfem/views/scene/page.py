"""A scene as the data of a page that can be turned, and that page in a notebook."""

import base64
import html
import io
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.io.graphics import INSTALL, can_render
from tccfem.views.scene.fields import FIELDS
from tccfem.views.scene.figure import Chart, Framing, still
from tccfem.views.scene.items import Panel
from tccfem.views.scene.scales import NEUTRAL, Scale
from tccfem.views.scene.scene import Scene, scene_of
from tccfem.views.scene.subject import Subject

_STILL_DPI = 200
_LEVELS = 2**16 - 1


def page_data(
    subjects: Sequence[Subject], scene: Scene, chart: Chart | None = None
) -> dict[str, Any]:
    """What the template `scene.html` needs: the scene, and the colours of every other field."""
    # A range that the user gave is for the field that they chose.
    others = replace(scene.options, scale=scene.panels[0].scale, limits=None, cmap=None, bands=None)
    scenes = {
        name: scene
        if name == scene.field
        else scene_of(subjects, replace(others, field=name), scene.opening)
        for name in FIELDS
        if any(own.has(name) for own in subjects)
    }
    whole = Framing.of(scene.panels)
    framings = [whole] * len(scene.panels) + [Framing.of([panel]) for panel in scene.details]
    panels = [*scene.panels, *scene.details]
    return {
        "still": _still(scene, chart),
        "install": INSTALL,
        "chosen": scene.field,
        "scale": scene.panels[0].scale,
        "axes": "axes" not in scene.options.hide,
        "panels": [
            _geometry(panel, framing) | {"detail": panel in scene.details}
            for panel, framing in zip(panels, framings, strict=True)
        ],
        "fields": [
            {
                "key": name,
                "name": FIELDS[name].name,
                "caption": own.caption,
                "scales": {
                    key: _scale(own.scales[key]) | {"place": n} for n, key in enumerate(own.scales)
                },
                "panels": [_paint(panel) for panel in (*own.panels, *own.details)],
            }
            for name, own in scenes.items()
        ],
    }


def _still(scene: Scene, chart: Chart | None) -> str | None:
    if not can_render():
        return None
    untitled = replace(scene, options=replace(scene.options, title=False))
    with still(untitled, dpi := scene.options.dpi or _STILL_DPI, chart) as figure:
        figure.savefig(stream := io.BytesIO(), format="png", dpi=dpi)
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()


def _geometry(panel: Panel, framing: Framing) -> dict[str, Any]:
    camera, eye = framing.camera, panel.eye
    return {
        "title": panel.title,
        "scale": panel.scale,
        "camera": {
            "centre": (camera.centre + framing.box.mean(axis=0) @ eye.axes[:2]).tolist(),
            "size": camera.size,
            "distance": camera.distance,
            "box": framing.size.tolist(),
            "azimuth": eye.azimuth,
            "elevation": eye.elevation,
            "perspective": eye.perspective,
        },
        "solids": [
            {"name": own.name, "triangles": _indices(own.triangles)}
            | {"points": _packed(own.points), "moves": _packed(own.moves)}
            for own in panel.solids
        ],
        "lines": [
            {"colour": own.colour, "behind": own.behind}
            | {key: _packed(getattr(own, key).reshape(-1, 3)) for key in ("points", "moves")}
            for own in panel.lines
        ],
    }


def _paint(panel: Panel) -> dict[str, Any]:
    return {
        "solids": [
            {"through": own.through}
            | (
                {"colour": own.colour}
                if own.values is None
                else {"scale": own.key, "values": _packed(own.values[:, None])}
            )
            for own in panel.solids
        ],
        "labels": [
            {
                "text": own.text,
                "kind": own.kind,
                "point": own.points.tolist(),
                "move": own.moves.tolist(),
            }
            for own in panel.labels
        ],
    }


def _scale(scale: Scale) -> dict[str, Any]:
    (low, high), (table, span) = scale.limits, scale.table
    ticks = [
        [(tick - low) / (high - low), text]
        for tick, text in zip(scale.ticks, scale.tick_labels, strict=True)
    ]
    return {
        "legend": scale.legend,
        "unit": scale.unit,
        "table": table,
        "span": span,
        "ticks": ticks,
        "onset": scale.under == NEUTRAL,
    }


def _packed(values: Array) -> dict[str, Any]:
    """Each column in 65,535 steps over its range, which halves the page."""
    low, step = values.min(axis=0), np.maximum(np.ptp(values, axis=0), 1e-30) / _LEVELS
    levels = ((values - low) / step).round().astype("<u2")
    return {"low": low.tolist(), "step": step.tolist(), "levels": _text(levels)}


def _indices(triangles: Indices) -> dict[str, Any]:
    short = bool(triangles.max() < _LEVELS)
    return {"short": short, "bytes": _text(triangles.astype("<u2" if short else "<u4"))}


def _text(values: Any) -> str:
    return base64.b64encode(np.ascontiguousarray(values).tobytes()).decode()


def in_notebook() -> bool:
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    return hasattr(shell, "kernel")


def show_in_notebook(page: str) -> None:
    """In a frame of its own, so that the page's styles and names stay out of the notebook."""
    from importlib import import_module

    frame = f'<iframe srcdoc="{html.escape(page)}" style="width: 100%; height: 720px; border: 0"></iframe>'
    shown = {"text/html": frame, "text/plain": "The deformed beam in 3D"}
    import_module("IPython.display").display(shown, raw=True)
