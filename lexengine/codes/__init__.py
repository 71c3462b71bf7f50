"""A set of words as a plain value: its facts, coding, exports and stored form."""

from lexengine.codes import coding as coding
from lexengine.codes.block import BlockCode as BlockCode
from lexengine.codes.block import MatrixCode as MatrixCode
from lexengine.codes.classic import ClassicCode as ClassicCode
from lexengine.codes.code import MAX_JSON_ENTRIES as MAX_JSON_ENTRIES
from lexengine.codes.code import Code as Code
from lexengine.codes.coding import Decoding as Decoding
from lexengine.codes.derived import code_of_reading as code_of_reading
from lexengine.codes.derived import spec_of_reading as spec_of_reading
from lexengine.codes.exports import DEFAULT_LETTERS as DEFAULT_LETTERS
from lexengine.codes.exports import FORMATS as FORMATS
from lexengine.codes.exports import export as export
from lexengine.codes.exports import fasta as fasta
from lexengine.codes.exports.paper import PAPER_PARTS as PAPER_PARTS
from lexengine.codes.exports.paper import paper as paper
from lexengine.codes.facts import LEARNED as LEARNED
from lexengine.codes.facts import weight_facts as weight_facts
from lexengine.codes.facts.minimum import evident_minimum as evident_minimum
from lexengine.codes.facts.minimum import floor_of as floor_of
from lexengine.codes.facts.minimum import is_symmetric as is_symmetric
from lexengine.codes.given import given_code as given_code
from lexengine.codes.restore import from_bytes as from_bytes
