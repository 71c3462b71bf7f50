"""Many specs at once: a batch's members, and what came of them. See docs/batches.md."""

from lexengine.batches.expansion import MAX_MEMBERS as MAX_MEMBERS
from lexengine.batches.expansion import Batch as Batch
from lexengine.batches.expansion import expand_batch as expand_batch
from lexengine.batches.expansion import parse_batch as parse_batch
from lexengine.batches.local import build_batch as build_batch
from lexengine.batches.local import covers as covers
from lexengine.batches.planning import SharedPlans as SharedPlans
from lexengine.batches.planning import plan_batch as plan_batch
from lexengine.batches.results import Tally as Tally
from lexengine.batches.results import csv_chunks as csv_chunks
from lexengine.batches.results import error_json as error_json
from lexengine.batches.results import facts_of as facts_of
from lexengine.batches.results import result as result
