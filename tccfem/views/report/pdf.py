"""The report as a PDF, typeset by Typst from a fixed template. Nothing is fetched."""

import json
import re
from pathlib import Path
from typing import Any

from tccfem.io.text import writing
from tccfem.views.pages import TEMPLATES


def write_pdf(path: Path, **values: Any) -> None:
    import matplotlib
    import typst

    # Half a surrogate pair, as from a name in another encoding, is no text.
    data = re.sub("[\ud800-\udfff]", "?", json.dumps(values, ensure_ascii=False))
    pdf = typst.compile(
        str(TEMPLATES / "report.typ"),
        font_paths=[str(Path(matplotlib.get_data_path(), "fonts", "ttf"))],  # the drawings' font
        sys_inputs={"report": data},
    )
    with writing(path) as scratch:
        scratch.write_bytes(pdf)
