"""Has the released commit write the files in `data/` again: `python -m tests.released.make`.

It needs git's history, `pg_dump` and LEXICODE_TEST_POSTGRES_URL. Ids and times differ at each run.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

COMMIT = "8eebe8c"
HERE = Path(__file__).parent

if __name__ == "__main__":
    with TemporaryDirectory() as tree:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=HERE.parents[1])
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
        environment = os.environ | {"PYTHONPATH": tree}
        subprocess.run([sys.executable, HERE / "record.py"], env=environment, check=True)
