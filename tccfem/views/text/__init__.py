"""Words, paragraphs and tables."""
