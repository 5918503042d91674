"""The printed results of each paper, and how the ordinary code reproduces them."""
