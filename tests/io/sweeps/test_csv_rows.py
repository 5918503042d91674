import csv
import io

import numpy as np

from tccfem.io.sweeps.csv_rows import csv_rows


def test_numbers_are_written_as_python_formats_them():
    random = np.random.default_rng(0)
    tens = 10.0 ** np.arange(-8, 16)
    values = np.concatenate(
        [
            random.normal(size=20_000) * 10 ** random.uniform(-7, 14, 20_000),
            random.integers(-(10**6), 10**6, 2000) / 10.0 ** random.integers(0, 9, 2000),
            (random.integers(10**11, 10**12, 2000) + 0.5) / 10.0 ** random.integers(0, 15, 2000),
            *(tens * (1 + step) for step in (0, -2e-16, -4e-13, -6e-13, 2e-16)),
            [0.0, -0.0, np.nan, np.inf, -np.inf, -1.23456789012e-300, 10_000.5, 100_000_001],
        ]
    )
    for some in (values, values[-8:], values[-2:], values[-6:-5]):
        cells = ["" if np.isnan(value) else f"{value + 0.0:.12g}" for value in some]
        lines = csv_rows({"a": some, "b": some}).decode().split("\n")
        assert lines == [*(f"{cell},{cell}" for cell in cells), ""]


def test_texts_of_any_length_come_back_as_they_were():
    texts = ["", "Träger ÿ", 'a "b", c\n', "x" * 100_000, *map(str, range(300))]
    written = csv_rows({"a": np.array(texts, object), "b": np.full(len(texts), "", object)})
    assert list(csv.reader(io.StringIO(written.decode()))) == [[text, ""] for text in texts]
