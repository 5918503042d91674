"""Actions, their combinations, and time."""
