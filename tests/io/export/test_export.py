import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import pyvista

from benchmarks.calculix import mean_deflections, printed, run_deck, watched
from tccfem import (
    Connection,
    Floor,
    InputError,
    PointLoad,
    Prop,
    Reinforcement,
    StrainLoad,
    Support,
    UniformLoad,
    at_state,
    save_case,
    solve,
)
from tccfem.fe.solid import solver
from tccfem.studies.export import export
from tests.beams import FLOOR, REFERENCE, carbon, floor
from tests.layups import RIB, RIBBED, panel

needs_calculix = pytest.mark.skipif(
    not shutil.which("ccx"), reason="CalculiX is missing: apt-get install calculix-ccx"
)
NARROW = [replace(FLOOR.parts[0], width=300), replace(FLOOR.parts[1], width=100)]
SHORT_FLOOR = replace(floor(stiffness=3e4, spacing=300, gap=24), length=3000, parts=NARROW)
DECKS = {
    "connectors": (SHORT_FLOOR, False),
    "smeared, shrinking, clamped": (
        replace(
            REFERENCE["cantilever"],
            parts=NARROW,
            loads=[*FLOOR.loads, StrainLoad(part="slab", value=4e-4)],
        ),
        True,
    ),
    "layers": (replace(RIBBED, length=2400, parts=[panel(30, 30, 30, width=200), RIB]), False),
    "prestressed, clamped": (
        replace(
            REFERENCE["short-strip"],
            loads=[],
            reinforcement=[
                replace(item, prestress=600, anchor_resistance=1e5)
                for item in REFERENCE["short-strip"].reinforcement
            ],
        ),
        False,
    ),
    "bars": (
        replace(
            REFERENCE["short-strip"],
            loads=FLOOR.loads,
            reinforcement=[
                Reinforcement(
                    name=f"{y}", part="beam", material=carbon(165e3), diameter=16, y=y, z=30
                )
                for y in (-25, 25)
            ],
        ),
        False,
    ),
}


@needs_calculix
@pytest.mark.parametrize("name", DECKS)
def test_calculix_runs_the_deck_and_agrees(name, tmp_path):
    (beam, smeared), deck = DECKS[name], tmp_path / "beam.inp"
    export(beam, deck, smeared=smeared)
    run_deck(deck)
    ours, (x, deflection) = solve(beam, "fe3d", smeared=smeared), watched(deck)
    assert ours.deflection(x) == pytest.approx(deflection, rel=5e-3)
    assert mean_deflections(deck) == pytest.approx([deflection], rel=5e-3)
    if name == "connectors":
        slips = printed(deck)["SLIPS"][:, 1]
        assert ours.connections[0].forces == pytest.approx(3e4 * slips, rel=5e-3)


EARLY = UniformLoad(value=2, action="permanent", carried_by=SHORT_FLOOR.parts[1].name)
STAGED = replace(SHORT_FLOOR, loads=[EARLY, PointLoad(value=3e3, at=1100, action="permanent")])


@needs_calculix
@pytest.mark.parametrize(
    "beam",
    [replace(STAGED, props=[Prop(at=1000, lift=1)]), at_state(STAGED, "sls", "final")],
    ids=["propped", "crept"],
)
def test_the_decks_of_the_stages_add_up(beam, tmp_path):
    export(beam, tmp_path / "beam.inp", refine=0.5)
    ours, decks = solve(beam, "fe3d", refine=0.5), sorted(tmp_path.glob("*.inp"))
    assert len(decks) == len(ours.stages) > 1
    for deck in decks:
        run_deck(deck)
    total = sum(mean_deflections(deck)[0] for deck in decks)
    assert total == pytest.approx(ours.deflection(1500), rel=5e-3)
    if beam.props:
        slips = printed(decks[-1])["SLIPS"][:, 1]
        forces = ours.connections[0].forces
        assert 3e4 * slips == pytest.approx(forces, abs=5e-3 * abs(forces).max())


@needs_calculix
def test_in_the_first_deck_the_joist_rests_on_its_prop(tmp_path):
    export(replace(STAGED, props=[Prop(at=1500, lift=4)]), tmp_path / "beam.inp", refine=0.5)
    run_deck(first := tmp_path / "beam-stage1.inp")
    assert mean_deflections(first) == pytest.approx([-4], rel=5e-3)


PAIR = replace(
    SHORT_FLOOR,
    length=2000,
    spacing=300,
    floor=Floor(beams=2),
    connections=[Connection(stiffness=3e4, spacing=500)],
)
ASIDE = PointLoad(value=5e3, at=800, y=60, bearing_width=200)
SPRINGS = [Support(at=0), Support(at=2000, stiffness=4e3)]
FLOORS = {
    "one edge held, on springs": replace(
        PAIR,
        floor=Floor(beams=2, edges=["supported", "free"]),
        supports=SPRINGS,
        loads=[ASIDE, StrainLoad(part="slab", value=2e-4)],
    ),
    "in stages": replace(PAIR, loads=[EARLY, ASIDE], props=[Prop(at=700)]),
}


@needs_calculix
@pytest.mark.parametrize("name", FLOORS)
def test_calculix_runs_a_floor_and_agrees_on_each_beam(name, tmp_path):
    export(FLOORS[name], tmp_path / "floor.inp", refine=0.5)
    ours, decks = solve(FLOORS[name], "fe3d", refine=0.5), sorted(tmp_path.glob("*.inp"))
    for deck in decks:
        run_deck(deck)
    each = [own.deflection(1000) for own in ours.beams]
    assert each[1] > 1.05 * each[0]
    assert sum(map(mean_deflections, decks)) == pytest.approx(each, rel=0.01)
    forces = np.concatenate([own.connections[0].forces for own in ours.beams])
    slips = printed(decks[-1])["SLIPS"][:, 1]
    assert 3e4 * slips == pytest.approx(forces, abs=0.01 * abs(forces).max())


def test_joists_that_stand_alone_under_unequal_loads_have_a_deck_each(run):
    save_case(replace(PAIR, loads=[replace(ASIDE, carried_by=EARLY.carried_by)]), "floor.toml")
    assert run("export", "floor.toml", "--out", "f.inp", "--refine", "0.5").status == 0
    names = ["f-stage1-beam1.inp", "f-stage1-beam2.inp", "f-stage2.inp"]
    assert sorted(path.name for path in Path().glob("*.inp")) == names


@pytest.mark.parametrize("model", ["fe1d", "fe3d"])
def test_a_floors_results_have_each_beam_in_its_place(model, tmp_path):
    floor = replace(PAIR, loads=[ASIDE])
    export(floor, tmp_path / "floor.vtu", model, smeared=True)
    grid, ours = pyvista.read(tmp_path / "floor.vtu"), solve(floor, model, smeared=True)
    for number, (y, own) in enumerate(zip((-150, 150), ours.beams, strict=True), 1):
        joist = grid.extract_cells((grid["beam"] == number) & (grid["member"] == 2))
        assert joist.bounds[2:4] == pytest.approx((y - 50, y + 50))
        drop = -joist["displacement"][abs(joist.points[:, 0] - 1000) < 60, 2].mean()
        assert drop == pytest.approx(own.deflection(1000), rel=0.02)


def test_the_workbook_is_for_one_beam(tmp_path):
    with pytest.raises(InputError, match="the workbook handles one beam"):
        export(PAIR, tmp_path / "floor.xlsx", "gamma")


def test_a_deck_is_written_without_solving(monkeypatch, tmp_path):
    monkeypatch.setattr(solver, "solve_prism", lambda _: pytest.fail("it was solved"))
    export(STAGED, tmp_path / "beam.inp", refine=0.5)
    assert len(list(tmp_path.glob("beam-stage?.inp"))) == 2


def test_a_sag_that_the_decks_leave_out_is_told(run):
    save_case(replace(STAGED, sag=8), "beam.toml")
    done = run("export", "beam.toml", "--out", "beam.inp", "--refine", "0.5")
    for text in (done.out, Path("beam-stage1.inp").read_text()):
        assert "The sag of 8 mm is in no deck" in text


def test_no_deck_appears_unless_all_do(tmp_path):
    (tmp_path / "beam-stage2.inp").mkdir()
    with pytest.raises(InputError, match="is a folder"):
        export(STAGED, tmp_path / "beam.inp", refine=0.5)
    assert [path.name for path in tmp_path.iterdir()] == ["beam-stage2.inp"]


def test_a_users_words_stay_comments_in_a_deck(tmp_path):
    export(replace(SHORT_FLOOR, title="梁\n*INCLUDE, INPUT=other"), tmp_path / "beam.inp")
    assert [
        line[:2] for line in (tmp_path / "beam.inp").read_text().splitlines() if "INCLUDE" in line
    ] == ["**"]


@pytest.mark.filterwarnings("ignore:The default value of `algorithm`")
@pytest.mark.parametrize("model", ["transformed", "fe1d", "fe2d", "fe3d"])
def test_vtk_reads_the_results(model, tmp_path):
    export(REFERENCE["short-strip"], tmp_path / "beam.vtu", model)
    grid = pyvista.read(tmp_path / "beam.vtu").compute_cell_sizes()
    assert grid["Volume"].min() > 0
    # VTK 9.5 gives such a cell a sixth of its volume, so measure what the faces enclose.
    members = [grid.extract_cells(grid["member"] == number) for number in np.unique(grid["member"])]
    volumes = [member.extract_surface().volume for member in members]
    assert volumes == pytest.approx([100 * 220 * 4000, 50 * 1.2 * 2400])
    # Reference values of fe1d, without and with shear deformation.
    assert -grid["displacement"][:, 2].min() == pytest.approx(
        22.0322 if model == "transformed" else 23.1145, rel=2e-3
    )
    middle = abs(grid.points[:, 0] - 2000) < 200
    assert grid["stress"][middle, 0].max() == pytest.approx(206.322, rel=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--out", "a.stl"], ".xlsx, .vtu or .inp"),
        (["--out", "a.inp", "--model", "fe1d"], "only fe3d"),
    ],
)
def test_export_refuses_what_it_cannot_write(run, floor_file, options, message):
    status, _, err = run("export", floor_file, *options)
    assert status == 2 and message in err


@pytest.mark.parametrize(("name", "model"), [("beam.vtu", "fe1d"), ("beam.inp", "fe3d")])
def test_a_batch_is_refused(tmp_path, name, model):
    beams = floor(stiffness=1e4, spacing=np.array([[100.0], [200.0]]))
    with pytest.raises(InputError, match=r"several beams|one beam at a time"):
        export(beams, tmp_path / name, model)
