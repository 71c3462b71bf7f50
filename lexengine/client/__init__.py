"""The client of a Lexicode service. It loads neither NumPy nor numba. See docs/python.md."""

from lexengine.client.errors import JobFailed, NotFound, ServiceError, Unreachable, WaitTimeout
from lexengine.client.errors import noun as noun
from lexengine.client.resources import Client, save

__all__ = ["Client", "JobFailed", "NotFound", "ServiceError", "Unreachable", "WaitTimeout", "save"]
