"""The classical lexicodes of Levenshtein, Conway and Sloane, and Brualdi and Pless.

Walk the ordered space from 0, and keep x when P[x - y] holds for every kept y.
"""
