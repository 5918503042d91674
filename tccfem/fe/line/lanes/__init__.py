"""From a lowered batch to its peaks in one compiled loop, for sweeps.

The mesh, the shape functions, the section's law, the statics and the stresses' formulas are those
of the plain solver. Only the arithmetic on them is done here, a few beams at a time, so that no
array of the whole batch is made. `peaks.py` is the way in.
"""
