"""Makes a real search last as long as a test needs, however fast the engine and the machine are.

A process that starts with the pacer's folder on PYTHONPATH takes orders from it between levels.
Orders go by the spec's length, so jobs of other lengths run freely.
"""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any, Literal

Spec = dict[str, Any]


class Pacer:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir()
        shutil.copy(Path(__file__).with_name("pacing_hook.py"), folder / "sitecustomize.py")

    def order(self, spec: Spec, action: Literal["hold", "hang", "die"], level: int) -> None:
        """From `level` on, the search stays in its level: it heeds a stop if it is to "hold", and
        does not if it is to "hang". Or else it kills its process."""
        draft = self.folder / "draft"
        draft.write_text(f"{action} {level}")
        draft.rename(self.folder / f"order-{spec['length']}")

    def release(self, spec: Spec) -> None:
        (self.folder / f"order-{spec['length']}").unlink()

    def levels(self, spec: Spec) -> list[int]:
        """The levels that all processes have finished, in the order in which they did."""
        trace = self.folder / f"trace-{spec['length']}"
        return list(map(int, trace.read_text().split())) if trace.exists() else []
