"""HTML pages that work offline. Every value is escaped unless a template says otherwise."""

import base64
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.io.text import writing
from tccfem.views.scene.panels import Panel
from tccfem.views.scene.scene import Scene


def write_page(path: Path, template: str, **values: Any) -> None:
    import jinja2

    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    text = pages.get_template(template).render(**values)
    with writing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")


def scene_data(scene: Scene) -> dict[str, Any]:
    """What the template `scene.html` needs."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    ramp = [to_hex(colour) for colour in colormaps[scene.colour_map](np.linspace(0, 1, 64))]
    return {
        "caption": scene.caption,
        "legend": scene.legend,
        "ticks": [f"{value:.3g}" for value in np.linspace(*scene.limits, 5)],
        "ramp": ramp,
        "panels": [_panel_data(panel, scene.limits) for panel in scene.panels],
    }


def _panel_data(panel: Panel, limits: tuple[float, float]) -> dict[str, Any]:
    def packed(values: Array | Indices, kind: str = "<f4") -> str:
        return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()

    solids = []
    for solid in panel.solids:
        data = {"points": packed(solid.points), "triangles": packed(solid.triangles, "<u4")}
        if isinstance(solid.colour, str):
            solids.append(data | {"colour": solid.colour})
        else:
            solids.append(
                data | {"shares": packed((solid.colour - limits[0]) / (limits[1] - limits[0]))}
            )
    lines = [
        {"points": packed(own.ends), "colour": own.colour, "width": own.width}
        for own in panel.lines
    ]
    return vars(panel) | {"solids": solids, "lines": lines}
