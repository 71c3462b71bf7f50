"""Lexicodes over finite rings."""
