import re
import shutil
import subprocess

import pytest

from tutorial_lib.cli import main


def make(folder, *flags):
    return main(["sheets", *flags, "--folder", str(folder)])


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def test_sheets_differ_from_each_other_and_repeat_from_a_seed(tmp_path):
    for name, seed in (("a", "5"), ("b", "5"), ("c", "6")):
        assert make(tmp_path / name, "3", "--seed", seed) == 0
    first = contents(tmp_path / "a")
    assert sorted(first) == ["key.html", "key.tex", "sheets.html", "sheets.tex"]
    assert first == contents(tmp_path / "b") != contents(tmp_path / "c")
    assert len(set(re.findall("<table>.*?</table>", first["sheets.html"]))) == 3 * 7
    assert "answers" not in first["sheets.html"] and first["key.html"].count(": answers") == 3 * 7
    assert first["key.tex"].isascii()


def test_earlier_sheets_are_kept(tmp_path, capsys):
    make(tmp_path, "1", "--kinds", "em")
    before = contents(tmp_path)
    assert make(tmp_path, "2", "--kinds", "em") == 1
    assert "--overwrite" in capsys.readouterr().err and contents(tmp_path) == before


@pytest.mark.parametrize(
    ("flags", "reply"), [(["0"], "1 or more"), (["1", "--kinds", "kmean"], "mean 'kmeans'")]
)
def test_bad_requests_write_nothing(tmp_path, capsys, flags, reply):
    assert make(tmp_path / "out", *flags) == 1
    assert reply in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("name", ["sheets", "key"])
def test_the_latex_compiles(tmp_path, name):
    make(tmp_path, "2")
    subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", name], cwd=tmp_path, check=True, capture_output=True
    )
    assert (tmp_path / f"{name}.pdf").stat().st_size
