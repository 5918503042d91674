"""The report for a checking engineer."""
