"""Starting JupyterLab and Voila from this Python environment."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path


def serve(module: str, arguments: Sequence[str]) -> None:
    """Run until the server stops."""
    for name in ("SNOWTOOLS_DATA", "SNOWTOOLS_CACHE"):  # Kernels start in another folder.
        if folder := os.environ.get(name):
            os.environ[name] = str(Path(folder).resolve())
    words = [sys.executable, "-m", module, *arguments]
    if os.name == "posix":
        os.execv(sys.executable, words)
    sys.exit(subprocess.call(words))
