"""Programs in GAP, Magma, Sage, Python and MATLAB, and the lists that those print.

    statement  = [name ["<" generator ">"] "="] expression {"where" name "=" expression}
    expression = operand {operator operand}
    operand    = (number | string | name | list) {"(" arguments ")" | "." name | "'"}

Nothing is run. A function is known by its name in `vocabulary`, and whatever else touches a matrix
is refused.
"""

from lexengine.spec.reading.programs.statements import Program
from lexengine.spec.reading.programs.vocabulary import FUNCTIONS

__all__ = ["FUNCTIONS", "Program"]
