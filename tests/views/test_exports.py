import re
import shutil
import subprocess

import pytest
from PIL import Image

import tutorial_lib as tl


def test_a_gif_and_a_pdf_have_one_picture_a_step(medicine_run, tmp_path):
    tl.export(medicine_run, tmp_path / "run.gif")
    tl.export(medicine_run, tmp_path / "run.pdf")
    with Image.open(tmp_path / "run.gif") as gif:
        assert gif.n_frames == 6
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "run.pdf").read_bytes())) == 6


def test_worked_solutions_use_fractions(medicine_run, tmp_path):
    solution = tl.worked(medicine_run)
    assert r"\frac{11}{3}" in solution._repr_mimebundle_()["text/markdown"]
    solution.save(tmp_path / "run.html")
    solution.save(tmp_path / "run.tex")
    assert "<mfrac><mrow><mn>11</mn></mrow><mrow><mn>3</mn>" in (tmp_path / "run.html").read_text(
        encoding="utf-8"
    )
    assert r"\frac{2 + 4 + 5}{3}" in (tmp_path / "run.tex").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    table = tl.datasets.medicines().set_axis(["λ & Ω", "50% é"], axis=1)
    tl.worked(tl.kmeans(table, 2, init="first")).save(tmp_path / "run.tex")
    subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "run.tex"], cwd=tmp_path, check=True, capture_output=True
    )
    assert (tmp_path / "run.pdf").stat().st_size


def test_a_file_is_never_replaced_unasked(medicine_run, tmp_path):
    path = tmp_path / "mine.html"
    path.write_text("my work")
    for save in (tl.worked(medicine_run).save, lambda target: tl.export(medicine_run, target)):
        with pytest.raises(FileExistsError, match="overwrite=True"):
            save(path)
    with pytest.raises(ValueError, match="result of an algorithm"):
        tl.export("not a run", path, overwrite=True)
    assert path.read_text() == "my work" and list(tmp_path.iterdir()) == [path]


def test_an_unknown_format_is_named(medicine_run, tmp_path):
    with pytest.raises(ValueError, match=r"must end in \.html or \.gif or \.pdf"):
        tl.export(medicine_run, tmp_path / "run.pptx")
