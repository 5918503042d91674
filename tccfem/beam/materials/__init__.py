"""Materials, their grades and their strengths."""
