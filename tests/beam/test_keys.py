"""A field is declared once. These tests add to a copy of the package, as a developer would."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tccfem
from scripts.key_tables import PAGES, TABLE, rewritten
from tccfem.io.case.schema import file_keys

ROOT = Path(__file__).parents[2]
TOY = """
from dataclasses import dataclass

from tccfem.beam.connectors.described import Described
from tccfem.beam.connectors.dowel import DowelKeys
from tccfem.beam.connectors.joint import TYPES
from tccfem.beam.keys import Range, key
from tccfem.beam.kinds import RATIO
from tccfem.beam.worked import Formula


@dataclass(frozen=True, kw_only=True)
class ToyKeys(DowelKeys):
    turns: float | None = key(RATIO, "Of its thread", within=Range(1, 90))


class Toy(Described):
    keys = ToyKeys

    def slip_modulus(self, upper, lower, design):
        rule = Formula("K_ser = 100 * d * n", "N/mm")
        return rule.worked(d=self.joint.diameter, n=self.joint.turns)


TYPES["toy"] = Toy
"""


@pytest.fixture
def copy(tmp_path):
    for folder in ("tccfem", "scripts", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("images"))
    return tmp_path


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def printed(folder, program):
    start = "import runpy, tccfem; runpy.run_path('scripts/key_tables.py', run_name='__main__')\n"
    done = subprocess.run(
        [sys.executable, "-c", start + program],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_tables_of_keys_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert text == rewritten(text), "run python scripts/key_tables.py"


def test_every_key_is_in_a_table():
    tables = [found for page in PAGES for found in TABLE.finditer(page.read_text(encoding="utf-8"))]
    for name in tccfem.__all__:
        if getattr(item := getattr(tccfem, name), "__module__", "").startswith("tccfem.beam"):
            own = (name, "SelfWeight") if name.endswith(("Load", "Fill")) else (name,)
            text = "".join(found[0] for found in tables if found[2] in own)
            assert [key for key in file_keys(item) if f"\n| `{key}` |" not in text] == [], name


def test_a_new_field_needs_one_line(copy):
    field = '    toy: float = key(FORCE, "A new key", 1500.0, Range(1e3, 5e3))\n'
    edit(copy / "tccfem/beam/design.py", "    hold_down:", f"{field}    hold_down:")
    out = printed(
        copy,
        """
from pathlib import Path
from tccfem.cli import main
from tccfem.views.report.inputs import inputs_blocks
from tccfem.cli.terminal import show

case = tccfem.example("floor")
tccfem.save_case(tccfem.load_case(case, {"design.toy": "2 kN"}), Path("toy.toml"))
print("read", (beam := tccfem.load_case("toy.toml")).design.toy)
show(inputs_blocks(beam, design=True))
print(*tccfem.sweep(case, {"design.toy": "2kN:6kN:2"}, models="gamma").columns["reason"], sep="|")
Path("rows.csv").write_text("DESIGN.TOY [kN]\\n3\\n4\\n")
print("table", tccfem.sweep(case, table="rows.csv", models="gamma").columns["design.toy"])
import contextlib, sys
with contextlib.redirect_stderr(sys.stdout), contextlib.suppress(SystemExit):
    main(["solve", str(case), "--set", "design.toy=2 m"])
""",
    )
    out = " ".join(out.split())
    assert "read 2000.0" in out and "toy 2 kN" in out and "table [3000. 4000.]" in out
    assert '|design.toy = "6 kN": must be from 1000 to 5000 N' in out
    assert 'design.toy = "2 m": has the wrong unit; a force is wanted' in out
    row = '| `toy` | A new key | 1 to 5 kN | `"1.5 kN"` |\n| `hold_down`'
    assert row in (copy / "docs/design/keys.md").read_text(encoding="utf-8")


def test_a_new_type_of_connector_is_one_module_that_connection_names(copy):
    (copy / "tccfem/beam/connectors/toy.py").write_text(TOY)
    connection = copy / "tccfem/beam/connectors/connection.py"
    edit(connection, "(LawKeys, ", "(LawKeys, ToyKeys, ")
    edit(connection, "import Tested\n", "import Tested\nfrom .toy import ToyKeys\n")
    out = printed(
        copy,
        """
keys = {"stiffness": None, "type": "toy", "diameter": "5 mm", "turns": 20}
toy, plain = (
    tccfem.load_case(tccfem.example("floor"), {f"connection.1.{k}": v for k, v in own.items()})
    for own in (keys, {"stiffness": "10 kN/mm"})
)
print(tccfem.solve(toy).deflection(3000) == tccfem.solve(plain).deflection(3000))
toy = tccfem.load_case(tccfem.example("design"), {"connection.1.type": "toy", "connection.1.turns": 20})
print(sorted({(c.name, c.status) for c in tccfem.check(toy, "gamma").checks if c.name.of_joint}))
try:
    tccfem.Connection(type="dowel", diameter=12, turns=20, spacing=100)
except tccfem.InputError as error:
    print(error)
""",
    )
    # It has a diameter like a dowel, but no design rules.
    unmade = [("connector:1", "not made"), ("connector_spacing:1", "not made")]
    assert out == f'True\n{unmade}\nturns = 20: needs type = "toy"\n'
    page = (copy / "docs/case-file.md").read_text(encoding="utf-8")
    assert '`"toy"`' in page and "| `turns` | Of its thread | 1 to 90 |" in page
