"""Typed numbers, lists and matrices, and files as people save them."""

import contextlib
import io
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ncps_core import InputError, Scenario
from ncps_core.frontend import Limits, read_number, read_steps, table_text

from .saved_files import CSV, EUROPEAN, MATRIX, START, from_file, saved, typed, workbook


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("0,5", 0.5), (" 1e-3 ", 0.001), ("1 / 256", 2**-8), ("2^-10", 2**-10), ("− 1", -1)),
        *(("0,001", 0.001), ("1,5e-3", 0.0015), ("1 e -3", 0.001), ("1 000", 1000), (".5", 0.5)),
        *(("1,000,000", 1e6), ("sqrt(2)", 2**0.5), ("\u00a02,25\u202f", 2.25), ("10⁻³", 0.001)),
    ],
)
def test_one_number(text, value):
    assert read_number(text, "T") == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1 2", "1e", "1..2", "x", "1/0", "1e-999", "1,2,3"]
)
def test_not_a_number(text):
    with pytest.raises(InputError, match=r"^T"):
        read_number(text, "T")


@pytest.mark.parametrize(
    "text",
    [
        *("-1 # left\n0\n1", "-1\n0\n1 # right", "-1#a\n0 % b\n1 // c", "-1\t# left end\n0\n1"),
        *("-1,left,fixed\n0,,\n1,,", "-1,\n0,\n1,right", "-1 left end\n0\n1", "-1, 0, 1 # all 3"),
        *("x0 = -1\n0\n1", "x0: -1\n0\n1", "x0:-1,0,1", "x0: -1, 0, 1", "x0,-1\n,0\n,1"),
        *("x0: -1, 0, 1\nsigma: 1, 2, 3", "d = 3\n-1\n0\n1", "3 free particles\n-1\n0\n1"),
        *("x0 = -1, 0,\n1", "a,b,c,Total\n-1,0,1,0", "path,t,x1,x2,x3\n0,0.5,-1,0,1"),
        *("a,-1\nb,0\nc,1\nSubtotal,0", "Start, as measured\n-1\n0\n1"),
        'Report\n""\nx0\n-1\n0\n1',
    ],
)
def test_text_beside_a_value_does_not_take_it_along(text):
    assert from_file(text, "x0") == typed("x0", text) == [-1, 0, 1]


@pytest.mark.parametrize("text", ["sqrt 2, 1", "50 %\n20 %", "1 #N/A\n2 3", "1.5 cm\n2"])
def test_a_spoilt_value_is_no_comment(text):
    with pytest.raises(InputError, match="row 1"):
        from_file(text, "sigma")


@pytest.mark.parametrize("text", ["1,left\n2\n3", "x0,1\n2\n3", "1\n2\n3,right"])
def test_a_line_that_may_be_a_title_or_a_value_is_asked_about(text):
    with pytest.raises(InputError, match=r"could mean \[1, 2, 3\] or"):
        from_file(text, "x0")


@pytest.mark.parametrize("text", ["name,sd,mean\na,1.5,5\nb,2,6\nc,3,7", "t,x1\n0,5\n1,6\n2.5,7"])
def test_no_column_is_picked_by_leaving_out_another(text):
    with pytest.raises(InputError, match="3×2 matrix"):
        from_file(text, "x0")


def test_a_first_row_that_counts_may_be_gamma_itself():
    text, distances = ",1,2,3\n1,,1,2\n2,1,,1\n3,2,1,", abs(np.arange(4)[:, None] - np.arange(4))
    assert typed("gamma", text, 4) == distances.tolist()
    assert typed("gamma", text, 3) == distances[1:, 1:].tolist()


@pytest.mark.parametrize("key", ["T", "dt", "d", "seed", "gamma", "sigma", "x0", "drift"])
def test_a_thousand_or_one_shows_both_readings(key):
    with pytest.raises(InputError, match="1000 or 1"):
        Scenario.parse({"d": "3", key: "1,000"})


def test_a_comma_where_a_number_or_a_list_may_stand():
    scenario = Scenario.parse({"d": "3", "sigma": "0,5", "x0": "0,1,5"})
    assert (scenario.system.sigma, scenario.system.x0.tolist()) == (0.5, [0, 1, 5])
    assert scenario.readings == {"sigma": "0.5", "x0": "[0, 1, 5]"}
    assert typed("x0", "0, 5", d=2) == typed("x0", "[0,5]", d=2) == [0, 5]
    assert typed("gamma", "0,5", d=2) == 0.5
    for key in ("x0", "sigma", "drift"):
        with pytest.raises(InputError, match=r"(?=.*0\.5)(?=.*0[,;] 5)"):
            Scenario.parse({"d": "2", key: "0,5"})


@pytest.mark.parametrize(
    "text",
    [
        "[[0,1.5,0.25],[1.5,0,2],[0.25,2,0]]",
        "[0 1.5 .25; 1.5 0 2; .25 2 0]",
        "[0, 3/2, 2^-2; 3/2, 0, 2; 1/4, 2, 0];",
        "0 1.5 .25; 1.5 0 2; .25 2 0",
        "G = [0 1.5 .25\n1.5 0 2\n.25 2 0]",
        "{{0, 1.5, 0.25}, {1.5, 0, 2}, {0.25, 2, 0}}",
        CSV.replace(",", "\t"),
        EUROPEAN.replace(";", "\t"),
        str(np.array(MATRIX)),
        repr(np.array(MATRIX, np.float32)),
    ],
)
def test_a_typed_or_pasted_matrix(text):
    assert typed("gamma", text) == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        "-1.5 .25 2",
        "-1.5, 0.25, 2",
        "-1,5; 0,25; 2",
        "−1,5 0,25 2",
        "(-1.5, 1/4, 2)",
        "-1.5\n0.25\n2",
    ],
)
def test_a_typed_list(text):
    assert typed("x0", text) == START


def test_a_list_of_negative_numbers_is_no_subtraction():
    assert typed("x0", "-3 -2 -1") == [-3, -2, -1]
    with pytest.raises(InputError, match="a list of 3, but d = 8"):
        typed("x0", "-3 -2 -1", d=8)


@pytest.mark.parametrize(
    "content",
    [
        *(CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CSV.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n", "\n,,\n")),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        ("Répulsion – été 2026\n\na;b;c\n" + EUROPEAN).encode("cp1252"),
        "Matrix 2\n" + CSV,
        "Our model\nVersion 1.0\n" + CSV + "Revised 2.1\n",
        "Our model\nMatrix 2\n" + CSV.replace(",", " "),
        "Matrix 2\n" + CSV.replace(",", " "),
        "x1,x2,x3\n" + CSV + "Source: our own\n",
        "0,1,2\n" + CSV,
        ",0,1,2\n0,0,1.5,0.25\n1,1.5,0,2\n2,0.25,2,0\n",
        ",1,2,3\n1,0,1.5,0.25\n2,1.5,0,2\n3,0.25,2,0\n",
        '"","V1","V2","V3"\n"1",0,1.5,0.25\n"2",1.5,0,2\n"3",0.25,2,0\n',
        ",a,b,e\na,0,1.5,0.25\nb,1.5,0,2\ne,0.25,2,0\n",
        "p 1,0,1.5,0.25\np 2,1.5,0,2\np 3,0.25,2,0\n",
        '0,"1,5","0,25"\n"1,5",0,2\n"0,25",2,0\n',
        ",1.5,0.25\n1.5,,2\n0.25,2,\n",
        "-,1.5,0.25\n1.5,-,2\n0.25,2,-\n",
        saved(np.savetxt, MATRIX, header="gamma, for 3 particles"),
        saved(np.savetxt, MATRIX, delimiter=","),
        saved(np.save, np.array(MATRIX, ">f4", order="F")),
        workbook(Data=[["My matrix"], [], [None, "a", "b", "c"], *(["p", *row] for row in MATRIX)]),
        workbook(sigma=[[1, 2]], gamma=[[None, *row] for row in MATRIX]),
    ],
    ids=lambda content: repr(content[:24]),
)
def test_a_matrix_file(content):
    assert from_file(content) == MATRIX


@pytest.mark.parametrize(
    "content",
    [
        "x0\n-1.5\n0.25\n2\n",
        "-1,5\r\n0,25\r\n2\r\n",
        "start,-1.5,0.25,2",
        ",0\n0,-1.5\n1,0.25\n2,2\n",
        "particle;x\n1;-1,5\n2;0,25\n3;2\n",
        "name,x\na,-1.5\nb,0.25\nc,2\nTotal,0.75\n",
        "1,2,3\n-1.5,0.25,2\n",
        "x,note\n-1.5,low\n0.25,middle\n2,high\n",
        "－１．５\n０．２５\n２\n",
        saved(np.save, np.array([START]).T),
    ],
    ids=lambda content: repr(content[:24]),
)
def test_a_list_file(content):
    assert from_file(content, "x0") == START


def test_a_splitting_that_leaves_only_labels_is_passed_over():
    assert from_file("x\nx,0,5", "sigma") == [0, 5]


def test_two_labelled_numbers_are_no_matrix():
    assert from_file("i,sigma\n1,0.5\n2,0.7\n", "sigma") == [0.5, 0.7]


@pytest.mark.parametrize(
    ("content", "key", "words"),
    [
        ("", "gamma", "no numbers"),
        (CSV.replace("1.5,0,2", "1.5,0"), "gamma", "row 2 has 2 entries, but row 1 has 3"),
        (CSV.replace("1.5,0,2", "1.5,0,two"), "gamma", "row 2, entry 3 “two”"),
        (CSV.replace("1.5,0,2", ",0,2"), "gamma", "row 2, entry 1 is empty"),
        (CSV.replace("0,", "about 0,", 1), "gamma", "row 1, entry 1 “about 0”"),
        ("NaN\n1\n2\n", "x0", "row 1's entry “NaN”"),
        ("1\n2\n#N/A\n", "x0", "row 3's entry “#N/A”"),
        ('x\n""\n1\n2\n', "x0", "row 2's entry"),
        ("Run 1 is low\nRun 2 is high\n", "x0", "mostly text"),
        ("particle,x\n1,-1.5 cm\n2,0.25 cm\n3,2 cm\n", "x0", "“-1.5 cm”"),
        ("1,,3\n", "x0", "row 1, entry 2 is empty"),
        ("x\nabout -1.5\n1\n2\n", "x0", "row 2"),
        ("1\n01.05.2024\n", "x0", "“01.05.2024”"),
        ("0\t1,000\n1,000\t0\n", "gamma", "1000 or 1"),
        ("0;1.500\n0,5;0\n", "sigma", "1500 or 1.500"),
        ("0,5\n1,5\n", "sigma", r"\[\[0, 5\], \[1, 5\]\] or \[0.5, 1.5\]"),
        ("1,2,3\n4,5,6\n7,8,9\n1,1,1\n2,2,2", "gamma", "5×3 matrix"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "gamma", "not text"),
        (saved(np.save, np.array([{}], object)), "gamma", "not a real list or matrix"),
        (saved(np.save, np.ones((3, 3)))[:-9], "gamma", "cannot be read"),
        (saved(np.savez, a=np.ones(3))[:-9], "x0", ".npz file cannot be read"),
        (workbook(one=MATRIX, two=MATRIX), "gamma", "one, two all hold numbers"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_a_bad_or_unclear_file_names_the_cause(content, key, words):
    with pytest.raises(InputError, match=words):
        from_file(content, key)


def test_limits_hold_for_every_kind_of_file():
    limits, bomb = Limits(d=10, file_bytes=10**6), io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2 * 10**6))
    tables = ("1," * 400, "1\n" * 400, "1\n" * 11, str([[1]] * 400), saved(np.save, np.ones(400)))
    for content in (b"1" * (10**6 + 1), bomb.getvalue(), workbook(s=[[1]] * 400), *tables):
        with pytest.raises(InputError, match="limit"):
            from_file(content, "x0", limits=limits)


@pytest.mark.parametrize(
    "unit", [b"1,", b"1\n", b"\n", b"1", b"a", b"[", b"1," * 1500 + b"\n"], ids=len
)
@pytest.mark.slow
def test_a_huge_table_is_refused_from_its_opening(unit):
    content = unit * (40 * 2**20 // len(unit))
    tracemalloc.start()
    with pytest.raises(InputError, match="limit of 1,000 particles"):
        from_file(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(content) / 4


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_table_longer_than_its_opening_is_read_whole(encoding):
    matrix = np.random.default_rng(0).normal(size=(250, 250)).tolist()
    rows = "\n".join(";".join(map(repr, row)) for row in matrix).replace("-", "−")
    for text in (rows, str(matrix)):
        assert from_file(text.encode(encoding), "sigma") == matrix


def test_shapes():
    assert typed("gamma", "neighbours(0,5)") == [[0, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0]]
    assert typed("gamma", "decay(2, 2)") == [[0, 2, 0.5], [2, 0, 2], [0.5, 2, 0]]
    assert typed("x0", "clusters(6, 1)", d=5) == [-3.5, -2.5, 2.5, 3, 3.5]
    assert typed("x0", "even(0,1)") == [0, 0.5, 1]
    sigma = np.array(typed("sigma", "correlated(2, -0.25)"))
    assert sigma @ sigma.T == pytest.approx(5 * np.eye(3) - 1)
    with pytest.raises(InputError, match=r"from -0\.5 to 1"):
        typed("sigma", "correlated(1, -0.6)")


def test_steps():
    assert read_steps("2^-2..2^-4") == read_steps("1/16 to 0,25") == [0.25, 0.125, 0.0625]
    assert (
        read_steps("0.5,0.25") == read_steps("0,5; 0,25") == read_steps("[1/2, 1/4]") == [0.5, 0.25]
    )


@given(
    values=st.lists(st.floats(-1e99, 1e99), min_size=9, max_size=9),
    dialect=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", "."), (" ", "."), (", ", ".")]
    ),
    header=st.booleans(),
    labels=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_matrix_survives_any_dialect(values, dialect, header, labels, encoding):
    matrix, (delimiter, mark) = np.reshape(values, (3, 3)), dialect
    rows = [["row"] * labels + [repr(v).replace(".", mark) for v in row] for row in matrix.tolist()]
    rows = [["name"] * labels + ["a", "b", "c"]] * header + rows
    text = "\r\n".join(map(delimiter.join, rows))
    assert from_file(text.encode(encoding), "sigma") == matrix.tolist()
    assert typed("sigma", table_text(matrix)) == matrix.tolist()


PIECES = [
    *'01,.;\t\n []()"-e#/x',
    "1,000",
    "0,5",
    "nan",
    "1 2\n3 4",
    "even(",
    "decay(",
    "\r\n",
    "a",
]


@given(st.lists(st.sampled_from(PIECES), max_size=16).map("".join) | st.text(max_size=20))
def test_the_text_readers_never_crash(text):
    for key in ("gamma", "sigma", "x0", "d", "T", "seed"):
        with contextlib.suppress(InputError):
            assert Scenario.parse({key: text}).system.d >= 2
        with contextlib.suppress(InputError):
            assert all(step > 0 for step in read_steps(text))
    for key in ("gamma", "sigma", "x0"):
        with contextlib.suppress(InputError):
            assert np.isfinite(from_file(text.encode(errors="replace"), key)).all()


@given(
    st.sampled_from([CSV.encode("utf-16"), saved(np.save, MATRIX), workbook(s=MATRIX)]),
    st.floats(0, 1),
    st.binary(max_size=4),
    st.integers(0, 9),
)
def test_damaged_files_never_crash(data, where, patch, cut):
    at = int(where * len(data))
    with contextlib.suppress(InputError):
        assert np.ndim(from_file(data[:at] + patch + data[at + cut :])) in (0, 2)
