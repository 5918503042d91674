import copy
import json
import pickle

import pytest

import tccfem
from tccfem.note import about, is_warning, warning


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda note: pickle.loads(pickle.dumps(note))])
def test_a_note_is_its_text_and_keeps_its_parts(copied):
    note = copied(about("t.csv", warning("line 5 is odd.")))
    assert json.dumps(note) == '"WARNING: t.csv: line 5 is odd."'
    assert (note.severity, note.subject, note.text) == ("warning", "t.csv", "line 5 is odd.")


def test_a_name_does_not_make_a_warning():
    assert not is_warning(about("WARNING.csv", "skipped line 1."))


def test_a_warning_from_reading_stays_one():
    beam = tccfem.load_case(tccfem.example("floor"), {"material.C30.E": "9 GPa"})
    (idle,) = (note for note in tccfem.compare(beam).notes if "nothing is made of" in note)
    assert is_warning(idle)
