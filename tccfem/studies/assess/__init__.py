"""Design checks, capacities and the report."""
