"""What each kind of job does."""

from __future__ import annotations

from service.planning import BARCODES, CODE
from service.store.analyses import ANALYSIS
from service.store.batches import BATCH
from worker.analysis import analyze_code
from worker.attempt import Handler
from worker.barcodes import choose_barcodes
from worker.batch_slice import build_slice
from worker.build import build_code

HANDLERS: dict[str, Handler] = {
    CODE: build_code,
    BATCH: build_slice,
    ANALYSIS: analyze_code,
    BARCODES: choose_barcodes,
}
