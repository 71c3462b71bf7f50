"""Reads files and request bodies as people really make them. See docs/files.md.

Every token of a file is understood, known to be harmless, or the reason for a refusal. `files`
picks the family of formats: `tables`, `programs`, `latex` or `exchange`. Each reports to one
`Findings`, and the answer is a `Reading`.
"""

from lexengine.spec.reading.files import read_code_file, read_matrix_file, read_rows_file
from lexengine.spec.reading.given import CODE_FIELDS, ROLES, Reading, read_fields, read_role
from lexengine.spec.reading.text import NotJson, decode, read_json

__all__ = [
    "CODE_FIELDS", "ROLES", "NotJson", "Reading", "decode", "read_code_file", "read_fields",
    "read_json", "read_matrix_file", "read_role", "read_rows_file",
]  # fmt: skip
