"""Time tutorial_lib beside its peers, and check how it scales: python run.py bench [row ...]"""

import argparse
import platform
import sys
import time
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from harness import ROWS
from threadpoolctl import threadpool_limits


def main() -> int:
    for path in sorted(Path(__file__).parent.glob("rows_*.py")):
        import_module(path.stem)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="row", help=f"any of {', '.join(ROWS)}; by default all")
    parser.add_argument("--cpu", action="store_true", help="CPU time on one thread, for a busy machine")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]!r}. Choose from {', '.join(ROWS)}.")

    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "scikit-learn", "kmedoids"))
    print(f"Python {platform.python_version()}, {packages}")
    print("CPU time on one thread" if arguments.cpu else "Elapsed time, with each library's own threads")
    missed = []
    with threadpool_limits(1 if arguments.cpu else None):
        for name in arguments.rows or ROWS:
            print(f"\n{name}")
            for line in ROWS[name](time.process_time if arguments.cpu else time.perf_counter):
                print(f"  {'ok  ' if line.passed else 'MISS'} {line.text}", flush=True)
                missed += [name] * (not line.passed)
    print(f"\nMissed: {', '.join(dict.fromkeys(missed))}" if missed else "\nEvery target was met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
