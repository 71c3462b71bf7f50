"""Reads a request's body."""

from __future__ import annotations

import json
from typing import Any

from flask import request

from lexengine.spec import Spec, parse_spec
from service.api.problems import Problem


def read_json() -> Any:
    """The body as JSON, whatever its content type says: `curl -d` calls it a form."""
    try:
        return json.loads(request.get_data())
    except (ValueError, RecursionError) as error:
        raise Problem(400, f"the body is not JSON: {error}") from None


def read_spec() -> Spec:
    return parse_spec(read_json())
