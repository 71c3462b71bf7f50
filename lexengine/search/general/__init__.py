"""The searches for linear lexicodes over any ring."""
