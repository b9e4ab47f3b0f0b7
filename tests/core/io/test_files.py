"""Workbooks, .npz, .mat and Matrix Market files."""

import contextlib
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import mmwrite, savemat

from ncps_core import InputError
from ncps_core._io.readers import cells, workbooks
from ncps_core._io.readers.reading import Remarks
from ncps_core.frontend import Limits

from .saved_files import MATRIX, START, from_file, message, ods, saved, workbook, xls

COLUMN = [[value] for value in START]
SHEETS = [workbook, ods, xls]


def mat(**variables):
    data = saved(savemat, variables)
    return b"MATLAB 5.0 MAT-file".ljust(116) + data[116:]  # without its date


def with_saved_value(data, value):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            new.writestr(name, part.replace(b"<v></v>", b"<v>%g</v>" % value))
    return file.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: saved(np.savez_compressed, x0=START, Gamma=MATRIX),
        lambda: saved(np.savez, MATRIX, title="text"),
        lambda: mat(G=MATRIX, title="text", x0=START),
        lambda: mat(gamma=sparse.csc_array(MATRIX), other=np.ones(2000)),
        lambda: saved(mmwrite, np.array(MATRIX)).decode().replace("\n", "\r").encode("utf-16"),
        lambda: b"\x1b[32m" + saved(mmwrite, sparse.coo_array(MATRIX)) + b"\x1b[0m",
        lambda: workbook(results=[[1]] * 1100, γ=MATRIX),
        lambda: ods(notes=[["text"]], data=[["a", "b", "c"], *MATRIX]),
        lambda: xls(x0=COLUMN, data=[["My matrix"], [], *MATRIX]),
    ],
)
def test_the_matrix_is_found(make):
    assert from_file(make()) == MATRIX


@pytest.mark.parametrize("book", SHEETS)
def test_sheets_and_columns_by_name(book):
    data = book(x0=COLUMN, other=[["mass", "sigma"], [1, 0.5], [2, 0.7]])
    assert from_file(data, "sigma") == [0.5, 0.7]
    assert "took the sheet “x0”, not " in message(data, "x0")
    assert "may be pandas' header" in message(book(s=[[0], [0.5], [2]]), "sigma")
    with pytest.raises(InputError, match="no sheet is named “sigma”"):
        from_file(book(x0=COLUMN), "sigma")
    with pytest.raises(InputError, match="row 3 is empty"):
        from_file(book(s=[["x"], [1], [], [2], [3]]), "x0")


def test_formulas_in_a_workbook():
    data = workbook(sigma=[[1], [2], ["=1/2"]], x0=COLUMN)
    assert from_file(with_saved_value(data, 0.5), "sigma") == [1, 2, 0.5]
    assert from_file(data, "x0") == START
    unsaved = ods(s=[[1], [2], ['<table:table-cell table:formula="of:=1/2"/>']])
    for content in (data, with_saved_value(data, 0), unsaved):
        with pytest.raises(InputError, match="formulas with no saved values, first in row 3"):
            from_file(content, "sigma")


def test_an_empty_sheet_does_not_hide_the_fault_in_another():
    with pytest.raises(InputError, match=r"row 2's entry “n/a”.*sheet s"):
        from_file(workbook(s=[["x0"], ["n/a"], [1]], t=[]), "x0")


def test_repeated_cells():
    cell = '<table:table-cell office:value="2" table:number-columns-repeated="{}"/>'
    assert from_file(ods(s=[[1, cell.format(2), 3]]), "x0") == [1, 2, 2, 3]
    with pytest.raises(InputError, match="limit of 1,000 particles"):
        from_file(ods(s=[[cell.format(10**12)]]), "x0")


def test_float32_is_made_symmetric():
    data = saved(np.save, np.array([[0, 1], [1 + 2**-23, 0]], np.float32))
    assert from_file(data) == [[0, 1 + 2**-24], [1 + 2**-24, 0]]
    assert from_file("0 1\n1.0001 0") == [[0, 1], [1.0001, 0]]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: mat(A=MATRIX, B=MATRIX), "variables A, B all hold numbers"),
        (lambda: mat(A=1j * np.eye(2)), "not a real list or matrix"),
        (lambda: b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        (lambda: mat(A=sparse.csc_array((10**6, 3))), "limit of 1,000 particles"),
        # An unknown type of element, on which SciPy can end its process.
        (lambda: mat(A=MATRIX).replace(b"\x09\0\0\0\x48", b"\x09\x77\0\0\x48"), "damaged"),
        (lambda: saved(sparse.save_npz, sparse.csr_array(MATRIX)), "toarray"),
        (lambda: b"%%MatrixMarket matrix array real general\n1 1\n1,5\n", "no place for “,”"),
        (lambda: b"%%MatrixMarket matrix coordinate real general\n99999 99999 0\n", "limit"),
        (lambda: xls(s=MATRIX)[:1500], "damaged"),
    ],
)
def test_a_refusal_names_the_cause(make, words):
    with pytest.raises(InputError, match=words):
        from_file(make())


WRITERS = [workbook, ods, lambda s: "\n".join(",".join(map(str, row)) for row in s)]


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("is_lower", [True, False])
def test_a_triangle_too_large_is_refused_by_its_width(write, is_lower, monkeypatch):
    def triangle(d):
        return [[1] * n + [0] if is_lower else [""] * n + [0] + [1] * (d - 1 - n) for n in range(d)]

    limits = Limits(d=40)
    assert np.array_equal(from_file(write(s=triangle(40)), limits=limits), 1 - np.eye(40))
    monkeypatch.setattr(
        cells,
        "blocks_of_values",
        lambda rows, *_: pytest.fail("all was read") if rows else [(rows, Remarks())],
    )
    with pytest.raises(InputError, match="limit of 40 particles"):
        from_file(write(s=triangle(41)), limits=limits)


@pytest.mark.parametrize("write", WRITERS)
def test_one_particle_too_many_is_refused_from_the_first_rows(write):
    """The bad cell further down would be reported, if the reader got that far."""
    rows, limits = (1 - np.eye(11, dtype=int)).tolist(), Limits(d=10)
    numbered = [["", *range(10)], *([n, *row[:10]] for n, row in enumerate(rows[:10]))]
    assert np.array_equal(from_file(write(s=numbered), limits=limits), 1 - np.eye(10))
    rows[5][7] = "bad"
    with pytest.raises(InputError, match="limit of 10 particles"):
        from_file(write(s=rows), limits=limits)


def damaged(*files):
    def damage(data, where, patch):
        at = int(where * len(data))
        return data[:at] + patch + data[at + len(patch) :]

    return st.builds(damage, st.sampled_from(files), st.floats(0, 1), st.binary(max_size=4))


@given(damaged(saved(np.savez, MATRIX), ods(s=MATRIX)))
def test_damaged_archives_never_crash(data):
    with contextlib.suppress(InputError):
        assert np.ndim(from_file(data)) in (0, 2)


@settings(max_examples=settings().max_examples // 20)  # each starts a process
@given(damaged(mat(G=MATRIX), xls(s=MATRIX), saved(mmwrite, sparse.coo_array(MATRIX))))
@pytest.mark.slow
def test_damaged_files_of_other_programs_never_crash(data):
    with contextlib.suppress(InputError):
        assert np.ndim(from_file(data)) in (0, 2)


@pytest.mark.parametrize("write", WRITERS[:2])
def test_a_lower_triangle_far_too_large_is_refused_from_its_last_rows(write, monkeypatch):
    rows = [[k + 2 for k in range(n)] + [0] for n in range(30)]
    monkeypatch.setattr(workbooks, "check_width", lambda *_: pytest.fail("rows were read"))
    with pytest.raises(InputError, match="limit of 10 particles"):
        from_file(write(s=rows), limits=Limits(d=10))
