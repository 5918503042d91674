"""A beam lowered for solving: its stages, sections, mass and bonds."""
