"""The deformed beam in three dimensions."""
