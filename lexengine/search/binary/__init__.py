"""The searches for the classical binary lexicodes."""
