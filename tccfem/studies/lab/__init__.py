"""Measurements and published results beside the models."""
