"""Span tables."""
