"""Stands for the user's script in a process that the script starts, such as a worker of joblib or multiprocessing."""

import os
from pathlib import Path

__file__ = os.environ["SIMBENCH_SCRIPT"]
exec(compile(Path(os.environ["SIMBENCH_SCRIPT_COPY"]).read_bytes(), __file__, "exec"))
