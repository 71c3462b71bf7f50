"""Reads files and request bodies as people really make them."""

from lexengine.spec.reading.matrices import read_matrix_file
from lexengine.spec.reading.text import NotJson, decode, read_json

__all__ = ["NotJson", "decode", "read_json", "read_matrix_file"]
