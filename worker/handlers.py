"""What each kind of job does."""

from __future__ import annotations

from service.planning import BARCODES, CODE
from service.store.analyses import ANALYSIS
from service.store.batches import BATCH
from service.store.hunts import HUNT
from worker.analysis import analyze_code
from worker.attempt import Handler
from worker.barcodes import choose_barcodes
from worker.batch_slice import build_slice
from worker.build import build_code
from worker.hunt_slice import take_turn

HANDLERS: dict[str, Handler] = {
    CODE: build_code,
    BATCH: build_slice,
    HUNT: take_turn,
    ANALYSIS: analyze_code,
    BARCODES: choose_barcodes,
}
