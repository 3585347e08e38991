"""Where the course's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def bundled(folder: str) -> Path:
    """The folder "data", "notebooks" or "docs": inside an installed package, or beside it in a checkout."""
    inside = PACKAGE / "bundled" / folder
    return inside if inside.is_dir() else PACKAGE.parent / folder
