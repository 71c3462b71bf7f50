"""Fuzzes the file reader with atheris: `python -m tests.support.fuzz_files -max_total_time=600`.

Any bytes must give a code or a refusal, soon. The other arguments are libFuzzer's.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lexengine.spec"]):
    from lexengine import SpecError, linear_code
    from lexengine.codes import FORMATS
    from lexengine.spec.bounds import Bounds
    from lexengine.spec.reading import ROLES, read_code_file

from tests.support.file_samples import NAMING_THE_RING, OTHERS, WITHOUT_A_RING

RINGS = ("F3", None, "F4", "F8", "Z12", "F2[x]/(x^2)", "M2(F2)", "Z4 x F3")
BOUNDS = Bounds(ring_size=64, length=300)  # larger ones take the same paths, only more slowly


def read(data: bytes) -> None:
    """The first byte chooses the ring, the role and the length."""
    flags = int.from_bytes(data[:1])
    role, length = (None, *ROLES, None, None, None)[flags >> 3 & 7], (None, 7, 4, 1)[flags >> 6]
    try:
        found = read_code_file(data[1:], RINGS[flags & 7], role=role, length=length, bounds=BOUNDS)
    except SpecError as error:
        assert 0 < len(str(error).encode()) < 2000
        return
    rows = found.spanning_rows()
    assert rows.shape[1] == found.length and rows.max(initial=0) < found.ring.size
    assert len(" ".join([found.summary, *found.warnings]).encode()) < 8000


def main() -> None:
    code = linear_code("F4", [[1, 2, 3], [0, 1, 1]])
    seeds = [b"".join(code.export(format)) for format in (*FORMATS, "paper", "fasta")]
    seeds += [text.encode() for text in (*NAMING_THE_RING, *WITHOUT_A_RING, *OTHERS)]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            for flags in (0, 1, 2, 0b01100001):
                Path(corpus, f"{number}-{flags}").write_bytes(bytes([flags]) + seed)
        atheris.Setup([sys.argv[0], corpus, "-timeout=20", *sys.argv[1:]], read)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
