"""The shapes of cross-sections."""
