"""A sweep's plot names its columns in words."""

import pytest

import tccfem
from tccfem.views.studies.sweep_words import path_words, result_words


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("beam.span", "span"),
        ("connection.1.zones.2.spacing", "spacing of zone 2 of joint 1"),
        ("material.C25/30.f_ck", "f_ck of C25/30"),
        ("load.1.at", "position of load 1"),
        ("reinforcement.strip", "strip"),
        ("fire.duration", "duration of the fire"),
        ("No. of test", "No. of test"),
    ],
)
def test_a_path(path, words):
    assert path_words(path) == words


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ("fe1d.tension:joist", "tension in joist"),
        ("check.gamma.connector:1", "connector, joint 1: ratio by gamma"),
        ("capacity.shear:final:fasteners:1", "final shear capacity by fasteners in joint 1"),
        ("fire.fe1d.minutes", "minutes in fire by fe1d"),
        ("modes.frequency:2", "frequency 2"),
    ],
)
def test_a_result(column, words):
    assert result_words(column) == words


def test_a_plot_says_if_checks_were_not_made():
    case, unset = tccfem.example("design"), {"design.bearing_length": None}
    study = tccfem.sweep(case, {"beam.span": "4m,5m"}, models="check", set=unset)
    assert "INCOMPLETE" in tccfem.plot(study, "ratio").get_ylabel()


def test_a_plot_of_ratios_shows_where_the_beam_fails():
    study = tccfem.sweep(tccfem.example("design"), {"beam.span": "5m:8m:3"}, models="check")
    assert any("rules from memory" in note for note in study.notes)
    ax = tccfem.plot(study, "ratio")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("span (m)", "largest ratio")
    assert [1, 1] in [list(line.get_ydata()) for line in ax.get_lines()]
