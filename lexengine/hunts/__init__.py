"""The search for the best code, upper bounds, and the atlas. See docs/hunts.md.

Kernels are loaded only when a search runs.
"""

from lexengine.hunts.ceilings import Bound as Bound
from lexengine.hunts.ceilings import codetables_url as codetables_url
from lexengine.hunts.ceilings import upper_bound as upper_bound
from lexengine.hunts.found import Found as Found
from lexengine.hunts.local import Outcome as Outcome
from lexengine.hunts.local import hunt as hunt
from lexengine.hunts.local import hunt_table as hunt_table
from lexengine.hunts.local import lexicode_spec as lexicode_spec
from lexengine.hunts.local import run_hunt as run_hunt
from lexengine.hunts.parse import FIELDS as FIELDS
from lexengine.hunts.parse import parse_hunt as parse_hunt
from lexengine.hunts.request import HuntRequest as HuntRequest
from lexengine.hunts.shipped import atlas as atlas
from lexengine.hunts.slices import hunt_slice as hunt_slice
from lexengine.hunts.slices import warm_up as warm_up
