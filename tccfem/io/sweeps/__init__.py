"""What a sweep reads and writes."""
