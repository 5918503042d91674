"""What each study shows."""
