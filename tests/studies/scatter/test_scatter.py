import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from tccfem import (
    Beam,
    InputError,
    Material,
    Part,
    PointLoad,
    Prop,
    SelfWeight,
    example,
    load_case,
    save_plot,
    scatter,
    solve,
    sweep,
)
from tccfem.studies.sweep import batches

STRIP = load_case(example("strip-to-failure"))
E, F, RHO = (f"material.timber.{key}" for key in ("E", "f_m_mean", "density"))
JOIST = Part(name="joist", material=Material(grade="C24"), width=100, height=200)
PLAIN = Beam(length=4000, parts=[JOIST], loads=[PointLoad(value=5e3, at=2000)])


def elastic(beams, vary=None, **options):
    return scatter(beams, vary, **{"models": "transformed", "samples": 16} | options)


def test_timber_is_drawn_as_the_model_code_says():
    study = elastic({"plain": PLAIN}, samples=4096)
    f_m, modulus, density = (
        study.values("plain", f"material.C24.{key}") for key in ("f_m_mean", "E", "density")
    )
    # JCSS Probabilistic Model Code, timber; and EN 338 for C24.
    assert stats.variation([f_m, modulus, density], 1) == pytest.approx([0.25, 0.13, 0.1], rel=0.01)
    assert np.quantile(f_m, 0.05) == pytest.approx(24, rel=0.005)
    assert (modulus.mean(), density.mean()) == pytest.approx((11000, 420), rel=1e-3)
    found = np.corrcoef([f_m, modulus, density])[[0, 0, 1], [1, 2, 2]]
    assert found == pytest.approx([0.8, 0.6, 0.6], abs=0.015)
    # P L³ / 48 E I is lognormal like E, with a mean that is larger by 1 + CoV².
    deflection, at_mean = study.of("plain"), 5e3 * 4000**3 / (48 * 11000 * 100 * 200**3 / 12)
    assert deflection.mean.value == pytest.approx(at_mean * (1 + 0.13**2), rel=1e-3)
    assert deflection.cov.value == pytest.approx(0.13, rel=0.01)
    assert deflection.influences[0].path == "material.C24.E"


def test_each_beam_breaks_at_its_own_strength_and_the_modes_are_counted():
    # So strong in compression that it stays elastic: P = 4 W f_m / L, or in shear 4 A f_v / 3.
    vary = {
        "material.C24.f_c_mean": "normal(500MPa, 1%)",
        "material.C24.f_v_mean": "normal(1MPa, 20%)",
    }
    study = scatter({"plain": PLAIN}, vary, models="push", samples=16)
    f_m, f_v = (study.values("plain", f"material.C24.f_{key}_mean") for key in "mv")
    bending, shear = 4 * (100 * 200**2 / 6) * f_m / 4000, 4 * 100 * 200 * f_v / 3
    assert study.values("plain") == pytest.approx(np.minimum(bending, shear), rel=2e-3)
    assert {own.mode: own.count for own in study.modes} == {
        "timber, shear": (shear < bending).sum(),
        "timber, tension and bending": (shear > bending).sum(),
    }


def test_every_layout_and_its_twin_get_the_same_draws():
    wide = replace(STRIP, reinforcement=[replace(STRIP.reinforcement[0], width=75)])
    width = "reinforcement.strip.width"
    study = elastic({"narrow": STRIP, "wide": wide}, {width: "normal(5%)"})
    assert study.layouts == ["unreinforced", "narrow", "wide"]
    moduli = [study.values(name, E) for name in study.layouts]
    assert np.ptp(moduli[0]) > 1000 and not np.ptp(moduli, axis=0).any()
    assert study.values("wide", width) == pytest.approx(1.5 * study.values("narrow", width))
    timber = replace(STRIP.parts[0].material, E=moduli[0][3])
    twin = replace(STRIP, parts=[replace(STRIP.parts[0], material=timber)], reinforcement=[])
    alone = solve(twin, "transformed").peaks["deflection"].value
    assert study.values("unreinforced")[3] == pytest.approx(alone)
    ratios = study.values("wide") / study.values("unreinforced")
    assert study.of("wide").gain.value == pytest.approx(ratios.mean() - 1)


def test_a_plain_beam_that_is_given_is_the_twin():
    study = elastic({"bonded": STRIP, "plain": replace(STRIP, reinforcement=[])})
    assert (study.layouts, study.twins) == (["plain", "bonded"], {"bonded": "plain"})


def test_a_jacked_beam_has_the_same_twin_as_a_bonded_one():
    bonded = replace(STRIP, loads=[*STRIP.loads, SelfWeight(carried_by=["beam"])])
    beams = {"bonded": bonded, "jacked": replace(bonded, props=[Prop(at=2000, lift=20)])}
    study = scatter(beams, {"prop.1.lift": "normal(10%)"}, models="fe1d", samples=10)
    assert study.twins == {"bonded": "unreinforced", "jacked": "unreinforced"}
    assert np.isnan(study.values("bonded", "prop.1.lift")).all()
    assert (study.values("jacked", "tension:strip") > study.values("bonded", "tension:strip")).all()


def test_a_mean_that_makes_layouts_alike_is_warned_of():
    wide = replace(STRIP, reinforcement=[replace(STRIP.reinforcement[0], width=75)])
    study = elastic([STRIP, wide], {"reinforcement.strip.width": "normal(60mm, 5%)"})
    assert "makes them alike" in study.notes[0]


def test_a_characteristic_strength_that_is_drawn_is_not_hidden_by_a_default():
    paths = [own.path for own in elastic([PLAIN], {"material.C24.f_mk": "normal(9%)"}).inputs]
    assert "material.C24.f_mk" in paths and "material.C24.f_m_mean" not in paths


def test_samples_without_a_result_never_bias_in_silence(run):
    # A strip that is wider than its beam is refused: here about one in six.
    wide = "reinforcement.strip.width=normal(90mm, 10mm)"
    words = "scatter", example("strip-to-failure"), "--models", "fe1d", "--samples", "128"
    found = json.loads(run(*words, "--vary", wide, "--json").out)
    twin, own = found["results"][:2]
    assert twin["missing"] == 0 and own["missing"] == pytest.approx(128 * stats.norm.sf(1), abs=2)
    assert {own[key]["value"] for key in ("mean", "cov", "p05", "gain", "gain_p05")} == {None}
    out = run(*words, "--vary", wide, "--plot", "a.svg").out
    assert out.startswith(f"WARNING: strip-to-failure: {own['missing']} of 128 samples were not")
    assert f"({own['missing']} missing)" in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"correlate": {f"{E},{F}": -0.8}}, "not positive definite.*default correlations"),
        ({"correlate": {f"{E},{F}": 1.2}}, "between -1 and 1"),
        ({"correlate": {f"{E},material.timber.f_m": 0.5}}, 'not drawn.*did you mean ".*f_m_mean'),
        ({"correlate": {E: 0.5}}, "two paths are wanted"),
        ({"correlate": {f"{E},{F}": 0.5, f"{F},{E}": 0.6}}, "given twice"),
        ({"vary": {"beam.span": "4m,5m"}}, "a distribution is wanted"),
        ({"vary": {"material.timbre.E": "normal(5%)"}}, "names no material in use"),
        ({"vary": {"material.timber.Ee": "normal(9GPa, 5%)"}}, "not a known key"),
        ({"vary": {"reinforcement.strip.z": "normal(5%)"}}, "give its mean too"),
        ({"vary": {E: "normal(11, 5%)"}}, "has no unit"),
        ({"timber": False}, "nothing scatters"),
        ({"samples": 10**6}, "samples"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        elastic([STRIP], **options)


def test_a_sweep_correlates_two_inputs_and_leaves_the_others_alone():
    vary = {E: "normal(11GPa, 10%)", RHO: "normal(420kg/m3, 10%)", F: "weibull(30MPa, 20%)"}
    options = {"samples": 512, "models": "transformed"}
    free = sweep(STRIP, vary, **options).columns
    tied = sweep(STRIP, vary, correlate={f"{RHO},{E}": -0.7}, **options).columns
    assert np.corrcoef(tied[E], tied[RHO])[0, 1] == pytest.approx(-0.7, abs=0.01)
    assert (tied[E] == free[E]).all() and (tied[F] == free[F]).all()
    impossible = {f"{E},{F}": 0.9, f"{E},{RHO}": 0.9}  # 1 - 0.9 sqrt(2) = -0.27
    with pytest.raises(InputError, match=r"not positive definite \(its least eigenvalue is -0.27"):
        sweep(STRIP, vary, correlate=impossible, **options)


def test_a_stopped_study_resumes_with_the_same_draws(tmp_path, monkeypatch):
    whole, out = tmp_path / "whole.csv", tmp_path / "stopped.csv"
    options = {"samples": 64, "correlate": {f"{E},{F}": 0.7}}
    wanted = elastic([STRIP], out=whole, **options).to_dict()

    def stop(done, rows):
        if done >= 64:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        elastic([STRIP], out=out, progress=stop, **options)
    for changed in ({"correlate": {}}, {"seed": 1}):
        with pytest.raises(InputError, match="the study has changed"):
            elastic([STRIP], out=out, resume=True, **options | changed)
    assert elastic([STRIP], out=out, resume=True, **options).to_dict() == wanted
    assert out.read_bytes() == whole.read_bytes()
    monkeypatch.delattr(batches, "measure")  # a finished study is only read
    assert elastic([STRIP], out=out, resume=True, **options).to_dict() == wanted


def test_the_histograms_hold_every_sample(tmp_path):
    save_plot(study := elastic({"strip": STRIP}, samples=100), tmp_path / "a.csv")
    with open(tmp_path / "a.csv", encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["panel"] == "1"]
    for name in study.layouts:
        x, y = np.array([(float(r["x"]), float(r["y"])) for r in rows if r["series"] == name]).T
        assert y.sum() == pytest.approx(100)
        assert x @ y / 100 == pytest.approx(study.values(name).mean(), rel=0.01)


def test_outer_laminations_scatter_and_the_beam_breaks_at_their_strength():
    outer = {"outer_material": Material(grade="GL30h"), "outer_thickness": 60}
    joist = replace(JOIST, material=Material(grade="GL24h"), **outer)
    strong = {f"material.{name}.f_c_mean": "normal(500MPa, 1%)" for name in ("GL24h", "GL30h")}
    study = scatter({"zoned": replace(PLAIN, parts=[joist])}, strong, models="push", samples=16)
    f_m, E_outer, E_core = (
        study.values("zoned", f"material.{key}") for key in ("GL30h.f_m_mean", "GL30h.E", "GL24h.E")
    )
    # Elastic until the outer face breaks: P = 4 M / L, with M = f_m EI / (E h / 2).
    EI = 100 * (E_outer * (200**3 - 80**3) + E_core * 80**3) / 12
    assert study.values("zoned") == pytest.approx(4 * f_m * EI / (E_outer * 100) / 4000, rel=0.01)
    assert stats.variation(f_m) > 0.1
