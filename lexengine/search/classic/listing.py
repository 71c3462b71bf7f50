"""A set of words that is no lexicode, as a code of its own."""

from __future__ import annotations

from dataclasses import replace

from lexengine.base.arrays import Elements
from lexengine.codes import Code, given_code
from lexengine.rings.orders import default_order
from lexengine.spec import Limits, Spec
from lexengine.spec.classic import Rules


def listed(spec: Spec, words: Elements) -> Code:
    """The code whose spec lists these words, which are known to keep the distance of a classic
    spec. It keeps the rules on pairs, but none of those that only chose the words."""
    both = spec.rules.reverse_complements
    complement = spec.rules.complement if both else None
    return given_code(
        replace(
            spec,
            construction="words",
            codewords=words,
            order=default_order(spec.ring),
            basis="reverse",
            zero_satisfies=True,
            words=None,
            limits=Limits(),
            rules=Rules(spec.rules.metric, reverse_complements=both, complement=complement),
        )
    )
