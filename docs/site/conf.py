"""Sphinx's settings. The pages stay plain Markdown: what only the site needs is added here."""

import inspect
import pkgutil
import re
import tomllib
from pathlib import Path
from types import FunctionType
from typing import Any

from docutils import nodes
from docutils.writers.html5_polyglot import HTMLTranslator
from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature

import tccfem

API_PAGE = "docs/site/api"
PUBLIC = tomllib.loads(Path(__file__).with_name("public.toml").read_text(encoding="utf-8"))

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


def with_members(kind: type, members: list[str]) -> str:
    module = "tccfem" if getattr(tccfem, kind.__name__, None) is kind else kind.__module__
    # Users make the descriptions of a beam, and none of the others.
    arguments = "" if module == "tccfem" and kind is not tccfem.Result else "()"
    listed = f"\n   :members: {', '.join(members)}\n   :undoc-members:" * bool(members)
    return f".. autoclass:: {module}.{kind.__name__}{arguments}{listed}"


def api_reference() -> str:
    """Every public name, and the public attributes of what the functions return."""
    public = [getattr(tccfem, name) for name in tccfem.__all__]
    functions = [item for item in public if not inspect.isclass(item)]
    errors = [item for item in public if inspect.isclass(item) and issubclass(item, Exception)]
    inputs = [item for item in public if item not in (*functions, *errors, tccfem.Result)]
    members = {
        pkgutil.resolve_name(f"tccfem.{path}"): names.split()
        for path, names in PUBLIC["attributes"].items()
    }
    outputs = sorted(members.keys() - {*inputs}, key=lambda kind: kind.__name__)
    sections = {
        "Functions": [f".. autofunction:: tccfem.{item.__name__}" for item in functions],
        "Describing a beam": [with_members(kind, members.get(kind, [])) for kind in inputs],
        "What the functions return": [with_members(kind, members[kind]) for kind in outputs],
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
        if what != "class" or (own.name not in PUBLIC["internal"] and own.name[0] != "_")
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
