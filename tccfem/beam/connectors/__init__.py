"""Joints: their types, their laws, and where their connectors stand."""
