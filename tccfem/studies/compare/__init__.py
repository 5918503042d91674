"""Hand methods beside the finite elements."""
