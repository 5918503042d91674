"""Nothing takes a whole floor for one beam."""

import pytest

from tccfem import InputError, PointLoad, UniformLoad, save_case, solve
from tccfem.cli import COMMANDS
from tccfem.methods import METHODS
from tests.whole_floors import five_joists

FLOOR = five_joists(UniformLoad(value=2.0, category="A"), PointLoad(value=5e3, at=2e3, y=350))
# Each has its own tests.
TAKE_FLOORS = {
    "app",
    "modes",
    "export",
    "view",
    "check",
    "compare",
    "new",
    "report",
    "schedule",
    "solve",
    "validate",
}
ARGUMENTS = {
    "sweep": "--vary beam.span=4m,5m --out floors.csv",
    "lab": "test.csv",
}


@pytest.mark.parametrize("command", sorted(set(COMMANDS) - TAKE_FLOORS))
def test_a_command_for_one_beam_says_so(command, run, tmp_path):
    save_case(FLOOR, "floor.toml")
    (tmp_path / "test.csv").write_text("load (kN),deflection (mm)\n0,0\n10,2\n20,4\n")
    done = run(command, "floor.toml", *ARGUMENTS.get(command, "").split())
    assert done.status == 2
    assert "one beam, not a whole floor" in " ".join(done.err.split())
    assert not done.out


@pytest.mark.parametrize("model", [name for name, own in METHODS.items() if not own.floor])
def test_a_model_of_one_beam_says_so(model):
    with pytest.raises(InputError, match=f"floor: the model {model} handles one beam"):
        solve(FLOOR, model)
