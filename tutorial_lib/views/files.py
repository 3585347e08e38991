"""Writing a file without ever harming one that is there."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


@contextmanager
def new_file(path: str | Path, endings: Sequence[str], *, overwrite: bool) -> Iterator[Path]:
    """Yield a draft to write to, which becomes `path` only once it is whole."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in endings:
        raise ValueError(f"Cannot save as {target.name!r}: the name must end in {' or '.join(endings)}.")
    if not target.parent.is_dir():
        raise ValueError(f"There is no folder {str(target.parent)!r}. Make it first, or save elsewhere.")
    if target.exists() and not overwrite:
        raise FileExistsError(f"{target} already exists. Choose another name, or pass overwrite=True.")
    with TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, "draft" + target.suffix.lower())
        yield draft
        draft.replace(target)


def replace_file(path: Path, content: bytes) -> None:
    """Write or replace a file that the caller has already decided may go."""
    with new_file(path, [path.suffix.lower()], overwrite=True) as draft:
        draft.write_bytes(content)
