"""The worst of each result over all combinations, with the concrete whole and cracked."""
