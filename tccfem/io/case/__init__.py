"""Case files, and the files that they name."""
