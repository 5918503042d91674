"""`tccfem app`: the studies in a browser. It holds no engineering."""
