"""A drawn section's widths and areas, against shapely's clipping of the same polygon."""

import tracemalloc

import numpy as np
import pytest
import shapely

from tccfem.beam.shapes.outline import Outline


def log(corners):
    angles = 0.1 + np.arange(corners) * 2 * np.pi / corners
    return np.c_[110 * np.cos(angles) * (1 + 0.01 * np.sin(37 * angles)), 150 * np.sin(angles)]


def test_a_cut_is_that_of_the_clipped_polygon():
    nearly_level = [(0, 0), (300, 1e-9), (300, 200), (200, 90), (120, 260), (0, 180)]
    shape = Outline.through(nearly_level, [[(40, 30), (90, 50), (60, 140)]])
    for z in (10.0, 45.0, 100.0, 190.0, 250.0):
        above = shape.polygon & shapely.box(-999, z, 999, 999)
        width = (shape.polygon & shapely.LineString([(-999, z), (999, z)])).length
        assert shape.cut(z) == pytest.approx(
            (width, above.area, above.area * above.centroid.y), 1e-4
        )
    assert shape.moments(-5.0, 999.0)[0] == pytest.approx(shape.polygon.area, 1e-12)


def test_memory_grows_no_faster_than_the_corners():
    def peak(corners):
        shape = Outline.through(log(corners))
        tracemalloc.start()
        assert shape.shear_area == pytest.approx(0.9 * shape.area, 0.02)  # an ellipse, by Jourawski
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(1900) < 4.5 * peak(475)
