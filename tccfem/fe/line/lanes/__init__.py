"""Compiled loops for long studies: from a lowered batch to its peaks, or to its amplitudes.

The mesh, the shape functions, the section's law, the statics and the stresses' formulas are those
of the plain solver. Only the arithmetic on them is done here, a few beams at a time, so that no
array of the whole batch is made. `peaks.py` and `amplitudes.py` are the ways in.
"""
