"""HTML pages that work offline. Every value is escaped unless a template says otherwise."""

from base64 import b64encode
from functools import cache
from pathlib import Path
from typing import Any

from tccfem.io.text import writing

TEMPLATES = Path(__file__).parent / "templates"


def page_text(template: str, **values: Any) -> str:
    return _pages().get_template(template).render(**values)


@cache
def _pages() -> Any:
    import jinja2

    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Scripts are taken as they are, and not read as templates.
    pages.globals["verbatim"] = lambda name: (TEMPLATES / name).read_text(encoding="utf-8")
    pages.filters["base64"] = lambda text: b64encode(text.encode()).decode()
    return pages


def write_page(path: Path, template: str, **values: Any) -> None:
    text = page_text(template, **values)
    with writing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")
