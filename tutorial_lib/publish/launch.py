"""Opening JupyterLab on the first lesson."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

FIRST_LESSON = "00_start_here.ipynb"


def open_jupyterlab(folder: Path, flags: Sequence[str]) -> int:
    """Serve the folder until interrupted. Jupyter keeps its token on, and prints its address."""
    command = [sys.executable, "-m", "jupyterlab", *flags]
    if not any("default_url" in flag for flag in flags):
        command.append(f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}")
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in flags:
        command.append("--allow-root")
    sys.stdout.flush()
    if os.name == "posix":
        os.chdir(folder)
        os.execv(sys.executable, command)  # so that Ctrl+C and a container's stop signal reach Jupyter
    try:
        return subprocess.call(command, cwd=folder)
    except KeyboardInterrupt:
        return 0
