"""Do the tests of the clauses notice a wrong check? Run `python -m benchmarks.mutations`.

For each kind of check and each model, this halves the demand, and then doubles the resistance, in
what `tccfem.check` returns. Some test must fail each time. The exit status is 1 if none does, if no
test makes a kind, or if the source names a kind that is not listed here. Kinds that follow the
command, such as `bearing` or `fire:bearing`, are the only ones to be mutated.
"""

import ast
import io
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from fnmatch import filter as matching
from itertools import product
from pathlib import Path
from typing import Any

import pytest

import tccfem
from tccfem.beam.fire import FIRE
from tccfem.design.checks import Check
from tccfem.studies.assess.check import Assessment

ROOT = Path(__file__).parent.parent
BY_HAND = (  # the tests that hold the checks against hand calculations
    "design/checks/test_clauses_*.py",
    "design/checks/test_layered.py",
    "design/fire/test_checks_in_fire.py",
    "studies/floor/test_floor_across.py",
)
TESTS = sorted(str(path) for pattern in BY_HAND for path in ROOT.glob(f"tests/{pattern}"))
TESTS += [
    str(ROOT / "tests/layout" / test)
    for test in (
        "test_damage.py::test_a_corner_is_a_notched_end_with_the_same_moment_over_shear",
        "test_damage.py::test_a_strip_hands_over_the_step_in_its_force",
        "test_props.py::test_the_prop_carries_the_wet_floor_and_its_lift",
    )
]
MODELS = ("hand", "fe1d")
MUTATIONS = {"half the demand": ("demand", 0.5), "twice the resistance": ("resistance", 2.0)}
IN_FIRE = "fire:"
OF_FLOORS = ("plate_bending", "plate_rolling_shear", "slab_hogging")  # by the elements only
# Those whose section, load or strength has a rule of its own in fire.
BURNT = (
    *("timber_bending", "timber_shear", "lateral_buckling", "bearing", "concrete_compression"),
    *("connector", "reinforcement_tension", "residual_section", "slab_thickness", "slab_cover"),
)
KINDS = (
    *("concrete_compression", "concrete_shear", "flange_shear", "top_steel", "bottom_steel"),
    *("timber_bending", "timber_shear", "lateral_buckling", "rolling_shear"),
    *("bearing", "uplift", "hold_down"),
    *(f"{side}_end_{own}" for side in ("left", "right") for own in ("shear", "bending", "seat")),
    *("reinforcement_tension", "debonding_strain", "bond_shear", "anchorage"),
    *("clamp", "sustained_stress"),
    *("connector", "connector_spacing", "end_distance", "timber_width", "slab_thickness"),
    *("notch_concrete_crushing", "notch_concrete_shear", "notch_timber_crushing"),
    *("notch_timber_shear", "notch_tie", "notch_clearance"),
    *("notch_concrete_class", "notch_timber_class"),
    *("screw_pushed", "screw_concrete", "screw_buckling", "screw_head", "screw_thread"),
    *("deflection", "deflection_total", "floor_frequency", "floor_stiffness", "floor_velocity"),
    *("floor_acceleration", "crack_width"),
    *("slab_bending", "slab_shear", "slab_punching", "slab_mesh", *OF_FLOORS),
    *("notch_rolling_shear", "notch_net_section", "prop", "damage_corner", "damage_debonding"),
    *(IN_FIRE + kind for kind in BURNT),
)
# These only say that a beam is outside the rules, and have no number to mutate.
NEVER_MADE = (
    *("flange_width", "lightweight", "screw_lean", "size_factor", "strength"),
    *("left_end_joint", "right_end_joint", "end_stiffness", "outer_material", "service_class"),
    *("damage_anchorage", "damage_joint", "damage_stiffness", "prop_contact"),
    *("burnt_beam", "charring"),
)
MAKERS = (
    "Check",
    "Demand",
    "detail",
    "not_made",
    "self.name",
    "on_force",
)  # each takes a name first

Target = tuple[str, str]  # a kind and one of MODELS


@dataclass(eq=False)
class Mutant:
    """A pytest plugin that scales one field of the `target`, and notes which tests read what."""

    target: Target | None = None
    key: str = "demand"
    factor: float = 1.0
    made_by: dict[Target, set[str]] = field(default_factory=lambda: defaultdict(set))

    @pytest.fixture(autouse=True)
    def _mutate(
        self, monkeypatch: pytest.MonkeyPatch, request: pytest.FixtureRequest
    ) -> Iterator[None]:
        """Checks change as they are read, so that an assessment which tests share stays whole."""
        read: dict[Assessment, tuple[dict[str, Any], list[Check]]] = {}

        def checks(found: Assessment) -> list[Check]:
            if found not in read:
                lines = [self._changed(line, request.node.nodeid) for line in vars(found)["checks"]]
                read[found] = dict(vars(found)), lines
            return read[found][1]

        mutated = property(checks, lambda found, lines: vars(found).update(checks=lines))
        monkeypatch.setattr(Assessment, "checks", mutated, raising=False)
        # That a check agrees with its own working says nothing of whether it is right.
        monkeypatch.setattr(request.module, "assert_followed", lambda _: None, raising=False)
        yield
        for found, (before, _) in read.items():
            vars(found).clear()
            vars(found).update(before)

    def _changed(self, line: Check, test: str) -> Check:
        kind = IN_FIRE * (line.time == FIRE) + line.name.kind
        target = kind, "fe1d" if line.model == "fe1d" else "hand"
        self.made_by[target].add(str(ROOT / test))
        if target != self.target or line.ratio is None:
            return line
        ratio = line.ratio * self.factor if self.key == "demand" else line.ratio / self.factor
        return replace(line, ratio=ratio, **{self.key: getattr(line, self.key) * self.factor})

    def run(self, tests: list[str]) -> tuple[int, str]:
        options = ["-q", "-x", "--tb=line", "-p", "no:cacheprovider", f"--rootdir={ROOT}"]
        with redirect_stdout(io.StringIO()) as output:
            return pytest.main([*options, *tests], plugins=[self]), output.getvalue()


def names_in_source() -> Iterator[str]:
    """What the modules that make checks call them, with * for a piece that is computed."""
    for path in Path(tccfem.__file__).parent.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        if not any(f"{maker}(" in source for maker in MAKERS):
            continue
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.JoinedStr):
                text = "".join(v.value if isinstance(v, ast.Constant) else "*" for v in node.values)
                yield from re.findall(r"^([a-z_*]+):\*$", text)
            elif isinstance(node, ast.Call):
                named = [word.value for word in node.keywords if word.arg == "name"]
                if ast.unparse(node.func).endswith((*MAKERS, "Quantity")):
                    named += node.args[:1]
                yield from (
                    own.value for own in named if isinstance(own, ast.Constant) and own.value
                )


def main(kinds: Sequence[str]) -> int:
    if unknown := sorted(set(kinds) - set(KINDS)):
        print(f"{', '.join(unknown)}: choose from {', '.join(KINDS)}")
        return 2
    baseline = Mutant()
    status, output = baseline.run(TESTS)
    if status != pytest.ExitCode.OK:
        print(output, "The tests must pass before any mutation.")
        return 1
    listed = (*KINDS, *BURNT, *NEVER_MADE)
    names = {*names_in_source(), *(kind.removeprefix(IN_FIRE) for kind, _ in baseline.made_by)}
    faults = [f"{name} is not listed" for name in sorted(names) if not matching(listed, name)]
    targets = [own for own in product(kinds, MODELS) if own not in product(OF_FLOORS, ["hand"])]
    unseen = [target for target in targets if target not in baseline.made_by]
    faults += [f"no test makes {kind} by {model}" for kind, model in unseen]

    killed = []
    for target in (target for target in targets if target not in unseen):
        for mutation, (key, factor) in MUTATIONS.items():
            status, _ = Mutant(target, key, factor).run(sorted(baseline.made_by[target]))
            killed.append(status == pytest.ExitCode.TESTS_FAILED)
            verdict = "killed" if killed[-1] else "SURVIVED"
            print(f"{target[0]:28} {target[1]:5} {mutation:21} {verdict}", flush=True)
    print(f"{sum(killed)} of {len(killed)} mutations killed, in {len(kinds)} kinds of check.")
    for fault in faults:
        print(f"FAULT: {fault}")
    return int(bool(faults) or not all(killed))


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:] or KINDS))
