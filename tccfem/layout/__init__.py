"""A beam lowered for solving: its supports and plies, its stages, mass and bonds."""
