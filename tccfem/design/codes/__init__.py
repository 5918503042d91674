"""Pure clauses, one module a standard."""
