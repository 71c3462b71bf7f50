"""Finite rings with identity, their weights and their orders. See docs/rings.md."""

from lexengine.rings import catalog as catalog
from lexengine.rings.lookup import MAX_RING_SIZE as MAX_RING_SIZE
from lexengine.rings.lookup import get_ring as get_ring
from lexengine.rings.lookup import ring_document as ring_document
from lexengine.rings.ring import Ring as Ring
from lexengine.rings.weights import WEIGHT_NAMES as WEIGHT_NAMES
from lexengine.rings.weights import Weight as Weight
from lexengine.rings.weights import get_weight as get_weight
