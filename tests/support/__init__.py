"""Starts real services, databases and processes for the tests and the benchmarks."""
