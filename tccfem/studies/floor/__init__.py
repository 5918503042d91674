"""Whole floors in the design checks, and beside the hand rules."""
