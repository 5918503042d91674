"""How results scatter when the inputs do: a sweep of paired draws, and its statistics."""
