"""DNA barcodes: designing a set, checking one, and assigning reads. See docs/barcodes.md.

Kernels are loaded only when a set is searched.
"""

from lexengine.dna.assigning import Assignment as Assignment
from lexengine.dna.assigning import assign_reads as assign_reads
from lexengine.dna.checking import check_barcodes as check_barcodes
from lexengine.dna.designing import Barcodes as Barcodes
from lexengine.dna.designing import barcodes as barcodes
from lexengine.dna.designing import check_reach as check_reach
from lexengine.dna.designing import design as design
from lexengine.dna.request import Design as Design
from lexengine.dna.request import parse_design as parse_design
from lexengine.dna.sets import NamedSet as NamedSet
from lexengine.dna.sets import read_set as read_set
from lexengine.dna.writing import assignment_lines as assignment_lines
from lexengine.dna.writing import set_lines as set_lines
