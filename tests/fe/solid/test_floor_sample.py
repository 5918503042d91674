"""The fast model of a floor beside the solids, on a few floors of the benchmark's sample."""

import pytest

from benchmarks.floor_accuracy import answers, sampled

# By fe3d, from `python -m benchmarks.floor_accuracy --keep FILE`: the loaded joist's deflection, and
# the frequencies. They are on boards, with notches, and of CLT on ribs.
SOLIDS = {
    3: (1.3442, [8.649, 9.523, 12.773, 19.525]),
    9: (1.1222, [7.495, 7.655, 8.412, 10.258]),
    18: (1.4852, [7.89, 7.941, 8.35, 8.947]),
}


@pytest.mark.parametrize("number", SOLIDS)
def test_the_fast_model_is_within_three_per_cent_of_the_solids(number):
    floor, smeared = sampled(number)
    found, (deflection, frequencies) = answers(floor, "fe1d", smeared=smeared), SOLIDS[number]
    assert found["deflection"] == pytest.approx([deflection], rel=0.03)
    assert found["frequencies"] == pytest.approx(frequencies, rel=0.03)
