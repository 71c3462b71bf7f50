"""From a spec to its plan and its code. Kernels are loaded only when a search runs."""

from lexengine.search import planner as planner
from lexengine.search.construct import construct as construct
from lexengine.search.planner import Plan as Plan
from lexengine.search.planner import plan as plan
