"""The spec: what to build, checked, normalized and hashed. See docs/spec.md."""

from lexengine.spec import reading as reading
from lexengine.spec.bounds import MAX_ROWS as MAX_ROWS
from lexengine.spec.bounds import Bounds as Bounds
from lexengine.spec.classic import METRICS as METRICS
from lexengine.spec.classic import constant_weight as constant_weight
from lexengine.spec.conditions import weight_fields as weight_fields
from lexengine.spec.model import CONSTRUCTIONS as CONSTRUCTIONS
from lexengine.spec.model import MAX_LENGTH as MAX_LENGTH
from lexengine.spec.model import Limits as Limits
from lexengine.spec.model import Spec as Spec
from lexengine.spec.model import hash_document as hash_document
from lexengine.spec.parse import FIELDS as FIELDS
from lexengine.spec.parse import parse_spec as parse_spec
from lexengine.spec.properties import WeightCondition as WeightCondition
from lexengine.spec.reading import NotJson as NotJson
from lexengine.spec.reading import decode as decode
from lexengine.spec.reading import read_json as read_json
from lexengine.spec.reading import read_matrix_file as read_matrix_file
