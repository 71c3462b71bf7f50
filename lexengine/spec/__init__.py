"""The spec: what to build, checked, normalized and hashed. See docs/spec.md."""

from lexengine.spec.bounds import Bounds
from lexengine.spec.model import Limits, Spec, hash_document
from lexengine.spec.parse import parse_spec

__all__ = ["Bounds", "Limits", "Spec", "hash_document", "parse_spec"]
