"""What takes work to know about a code. See docs/analysis.md."""

from lexengine.analysis.report import Unfinished as Unfinished
from lexengine.analysis.request import FIELDS as FIELDS
from lexengine.analysis.request import PARTS as PARTS
from lexengine.analysis.request import Request as Request
from lexengine.analysis.request import parse_analysis as parse_analysis
from lexengine.analysis.request import request_for as request_for
from lexengine.analysis.routes import Cost as Cost
from lexengine.analysis.routes import estimate as estimate
from lexengine.analysis.running import analyze as analyze
