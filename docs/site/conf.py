"""Sphinx's settings. The pages stay plain Markdown: what only the site needs is added here."""

import dataclasses
import inspect
import re
from collections.abc import Iterable
from pathlib import Path
from types import FunctionType
from typing import Any, get_args

from docutils import nodes
from docutils.writers.html5_polyglot import HTMLTranslator
from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature

import tccfem

API_PAGE = "docs/site/api"
INTERNAL = {"condition", "derived_stiffness", "losses", "reading_notes", "source_files"}

project = "tccfem"
release = tccfem.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]

# The source folder is the repository, so that links work just as they do on GitHub.
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**"]
exclude_patterns = [".*", "build"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False

default_role = "code"
autodoc_member_order = "bysource"
add_module_names = False
maximum_signature_line_length = 90
python_use_unqualified_type_names = True

html_theme = "furo"
html_title = f"tccfem {release}"
html_show_copyright = html_show_sourcelink = False
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_math_renderer = "mathml"


def menu(readme: str) -> str:
    """One group for each row of the README's table of pages."""
    trees = []
    for caption, links in re.findall(r"(?m)^\| (.+?) \| (\[.*) \|$", readme.split("## Manual")[1]):
        pages = re.findall(r"\((\S+)\.md\)", links)
        if "docs/python" in pages:
            pages.insert(pages.index("docs/python") + 1, API_PAGE)
        trees += ["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"]
    return "\n".join(["", *trees])


def ours(kinds: Iterable[Any]) -> set[type]:
    return {
        kind for kind in kinds if inspect.isclass(kind) and kind.__module__.startswith("tccfem")
    }


def api_reference() -> str:
    """Every public name, the types that the functions return, and the items that those list."""
    public = [getattr(tccfem, name) for name in tccfem.__all__]
    functions = [item for item in public if not inspect.isclass(item)]
    errors = [item for item in public if inspect.isclass(item) and issubclass(item, Exception)]
    inputs = [item for item in public if item not in (*functions, *errors, tccfem.Result)]
    returned = ours(inspect.signature(function).return_annotation for function in functions)
    fields = [field for kind in returned - {*inputs} for field in dataclasses.fields(kind)]
    listed = ours(kind for own in fields if own.name[0] != "_" for kind in get_args(own.type))
    outputs = (returned | listed) - {*inputs}
    sections = {
        "Functions": [f".. autofunction:: tccfem.{item.__name__}" for item in functions],
        "Describing a beam": [f".. autoclass:: tccfem.{kind.__name__}" for kind in inputs],
        "What the functions return": [
            f".. autoclass:: {'tccfem' if kind in public else kind.__module__}.{kind.__name__}()"
            "\n   :members:\n   :undoc-members:"
            for kind in sorted(outputs, key=lambda kind: kind.__name__)
        ],
        "Errors": [f".. autoexception:: tccfem.{kind.__name__}" for kind in errors],
    }
    return "".join(
        f"\n{title}\n{'-' * len(title)}\n\n" + "\n\n".join(entries) + "\n"
        for title, entries in sections.items()
    )


def complete_page(app: Sphinx, page: str, source: list[str]) -> None:
    def unless_folder(link: re.Match[str]) -> str:
        return link[1] if (Path(app.srcdir, page).parent / link[2]).is_dir() else link[0]

    # The site has no page for a folder.
    source[0] = re.sub(r"\[([^\]]+)\]\(([^)]+)\)", unless_folder, source[0])
    if page == root_doc:
        source[0] += menu(source[0])
    elif page == API_PAGE:
        source[0] += api_reference()


def tidy_signature(
    app: Sphinx, what: str, name: str, item: Any, options: Any, signature: str, returns: str
) -> tuple[str, str | None] | None:
    """Leave out internal arguments, and defaults that are too long or have no spelling."""
    is_public = name.removeprefix("tccfem.") in tccfem.__all__
    if not is_public or what == "exception" or item is tccfem.Result:
        return None
    shown = [
        own.replace(default=...) if isinstance(own.default, tccfem.Design | FunctionType) else own
        for own in inspect.signature(item).parameters.values()
        if own.name not in INTERNAL
    ]
    text = stringify_signature(inspect.Signature(shown), unqualified_typehints=True)
    return text.replace("= Ellipsis", "= ..."), returns


def write_mathml(writer: Any, node: nodes.Element) -> None:
    """Browsers show MathML by themselves, where Sphinx's default would fetch MathJax."""
    writer.math_output, writer.math_options = "mathml", []
    HTMLTranslator.visit_math(writer, node)


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete_page)
    app.connect("autodoc-process-signature", tidy_signature)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
