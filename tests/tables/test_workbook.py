import zipfile
from datetime import datetime

import pytest
from openpyxl import Workbook

import tutorial_lib as tl

ROWS = [["name", "x", "y"], ["A", 1.5, 10], ["B", 2.5, 30], ["C", 0.5, 25]]
EXPECTED = {"name": ["A", "B", "C"], "x": [1.5, 2.5, 0.5], "y": [10, 30, 25]}
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def save(path, rows=ROWS, change=lambda sheet: None, **other_sheets):
    book = Workbook()
    for sheet, its_rows in [
        (book.active, rows),
        *((book.create_sheet(k), v) for k, v in other_sheets.items()),
    ]:
        for row in its_rows:
            sheet.append(row)
    change(book.active)
    book.save(path)
    return path


def edit(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[SHEET]
    parts[SHEET] = parts[SHEET].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_a_clean_workbook_says_nothing_whatever_its_name(path):
    table = tl.read_table(save(path, Empty=[]).rename(path.with_suffix(".csv")))
    assert table.to_dict("list") == EXPECTED
    assert table.attrs["notes"] == []


def test_merged_title_margin_and_total(path):
    rows = [
        [],
        [None, "Survey"],
        [],
        *([None, *row] for row in ROWS),
        [None, None, "=SUM(C5:C7)", "=SUM(D5:D7)"],
    ]
    table = tl.read_table(save(path, rows, lambda sheet: sheet.merge_cells("B2:D3")))
    assert table.to_dict("list") == EXPECTED


def test_cells_merged_downwards(path):
    rows = [
        ["site", "Left", None, "Right", None],
        [None, "x", "y", "x", "y"],
        ["A", 1, 2, 3, 4],
        [None, 8, 7, 6, 5],
    ]
    table = tl.read_table(save(path, rows, lambda sheet: [sheet.merge_cells(r) for r in ("A1:A2", "A3:A4")]))
    assert list(table) == ["site", "Left x", "Left y", "Right x", "Right y"]
    assert list(table.site) == ["A", "A"]


def test_several_sheets(path):
    save(path, [["Read me"], ["Version", 2]], Data=ROWS, More=[["a", "b"], [1, 2]])
    table = tl.read_table(path)
    assert table.to_dict("list") == EXPECTED
    assert "sheet 'Data', not 'Sheet' and 'More'" in table.attrs["notes"][0]
    assert list(tl.read_table(path, sheet="More")) == list(tl.read_table(path, sheet=3)) == ["a", "b"]
    for sheet in ("Dat", 4):
        with pytest.raises(ValueError, match="It has 'Sheet', 'Data' and 'More'"):
            tl.read_table(path, sheet=sheet)


def test_a_formula_needs_its_saved_result(path):
    save(path, [*ROWS, ["D", "=1+2", 4]])
    with pytest.raises(ValueError, match=r"Row 5, column 'x' holds the formula '=1\+2'"):
        tl.read_table(path)
    assert tl.read_table(edit(path, b"</f><v />", b"</f><v>3</v>")).x[3] == 3


def test_cell_types(path):
    def formats(sheet):
        sheet["A2"].number_format = sheet["A3"].number_format = "00000"
        sheet["B2"].number_format = "0%"

    day = datetime(2024, 2, 1)
    rows = [["zip", "share", "when", "x"], [123, 0.25, day, "#DIV/0!"], [90210, "0.5", day, 1.234]]
    table = tl.read_table(save(path, rows, formats))
    assert table.iloc[0, :3].tolist() == ["00123", 0.25, day]
    assert table.iloc[1].tolist() == ["90210", 0.5, day, 1.234]
    assert "Column 'x' has '#DIV/0!' in row 2" in table.attrs["notes"][-1]


def test_a_wrong_declared_size_loses_no_rows(path):
    assert tl.read_table(edit(save(path), b"A1:C4", b"A1:A1")).to_dict("list") == EXPECTED


def test_a_small_workbook_that_unpacks_to_a_huge_one(path):
    with (
        zipfile.ZipFile(save(path), "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(b" " * 10**6)
    assert path.stat().st_size < 200_000
    with pytest.raises(ValueError, match="unpacks to more than"):
        tl.read_table(path)


def test_a_far_away_cell(path):
    with pytest.raises(ValueError, match="10,000 columns"):
        tl.read_table(save(path, change=lambda sheet: sheet.cell(9, 16_000, 1)))


def test_damaged_workbooks(path):
    with pytest.raises(ValueError, match="damaged"):
        tl.read_table(edit(save(path), b"</sheetData>", b""))
    with pytest.raises(ValueError, match="damaged"):
        tl.read_table(edit(save(path), b"<worksheet ", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet '))
    path.write_bytes(save(path).read_bytes()[:500])
    with pytest.raises(ValueError, match="damaged"):
        tl.read_table(path)
