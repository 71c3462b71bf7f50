"""What every room stands on: errors, JSON values, numerals, the host, and the control of a run.

This face loads neither NumPy nor numba, so that the client and the command line start quickly.
"""

from lexengine.base import effort as effort
from lexengine.base import host as host
from lexengine.base.control import Run as Run
from lexengine.base.errors import Interrupted as Interrupted
from lexengine.base.errors import LexicodeError as LexicodeError
from lexengine.base.errors import LimitExceeded as LimitExceeded
from lexengine.base.errors import SpecError as SpecError
from lexengine.base.errors import StartError as StartError
from lexengine.base.errors import Stopped as Stopped
from lexengine.base.errors import pointer_to as pointer_to
from lexengine.base.errors import show as show
from lexengine.base.keeping import Kept as Kept
from lexengine.base.numerals import format_bytes as format_bytes
from lexengine.base.numerals import format_seconds as format_seconds
from lexengine.base.numerals import from_digits as from_digits
from lexengine.base.numerals import rational_json as rational_json
from lexengine.base.numerals import read_amount as read_amount
from lexengine.base.numerals import to_digits as to_digits
from lexengine.base.progress import Progress as Progress
from lexengine.base.values import known_fields as known_fields
from lexengine.base.values import read_choice as read_choice
from lexengine.base.values import read_integer as read_integer
from lexengine.base.values import read_rational as read_rational
