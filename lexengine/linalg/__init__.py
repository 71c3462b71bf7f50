"""Spans and matrices over a ring."""

from lexengine.linalg.modules import Span as Span
from lexengine.linalg.rows import Rows as Rows
from lexengine.linalg.systematic import Systematic as Systematic
