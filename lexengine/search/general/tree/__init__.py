"""The ring tree: a search for a minimum weight that keeps no table of cosets.

A word c rules a out when ra + c is light. The walk fixes a's check symbols from the top, beside
the lists of the words that are still near (`near`). The last few symbols are a window, in which
each listed word strikes out a ball (`window`). A point that is left over is admissible.

Lists are filled on demand, nearest words first, and a few large balls fill most windows. So most
words are never looked at, while a vector is accepted only after all that could rule it out.
"""
