"""Each check step by step, from the loads to its ratio. Nothing here runs unless it is asked for."""

from tccfem.design.working.writer import Writer

__all__ = ["Writer"]
