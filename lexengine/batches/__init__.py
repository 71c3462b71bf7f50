"""Many specs at once: a batch's members, and what came of them. See docs/batches.md."""

from lexengine.batches.expansion import MAX_MEMBERS, Batch, expand_batch, parse_batch
from lexengine.batches.local import build_batch

__all__ = ["MAX_MEMBERS", "Batch", "build_batch", "expand_batch", "parse_batch"]
