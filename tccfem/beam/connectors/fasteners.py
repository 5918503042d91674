"""The name by which the design checks import a notch's width."""

from tccfem.beam.connectors.notch import notch_width as notch_width
