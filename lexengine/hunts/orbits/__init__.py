"""The search among codes that a shift of their columns maps to themselves.

The columns fall into blocks. The shift turns each block by one place, and multiplies the entry that
wraps around by a unit, the block's twist. A block of e columns is then R[x]/(x^e - twist), and the
shift is multiplication by x. Cyclic, constacyclic, quasi-twisted and bordered codes are all of this
kind, and so is every code, with blocks of one column.

Light words come in whole orbits of the shift, so an order of m leaves m times fewer chances to
fail. `prospects` estimates which sizes of block are worth the time, `designs` draws the shape of a
code, and `growth` fills it in block by block, as a lexicode over R[x] in a random order.
For codes of few rows, `columns` searches among orbits of columns instead.
"""
