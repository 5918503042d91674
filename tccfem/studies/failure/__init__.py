"""Past the elastic range."""
