"""Lists and matrices as consoles print them and programs write them. Nothing is dropped unsaid."""

import contextlib
from math import e, pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ncps_core import InputError, Scenario
from ncps_core.frontend import Limits, python_snippet, read_scenario, write_link

from .saved_files import CSV, MATRIX, START, from_file, message, saved, typed

ROWS = CSV.replace(",", "  ")
OCTAVE = "# Created by Octave\n# name: T\n# type: scalar\n5\n\n\n# name: {}\n# type: {}\n{}\n"


def short(value):
    return repr(value)[:28]


@pytest.mark.parametrize(
    "text",
    [
        f">> G\n\nG =\n\n{ROWS}\n>> ",
        "G =\n\n  1.0e-02 *\n\n 0 150.0 25.0\n 150.0 0 200.0\n 25.0 200.0 0\n",
        "G =\n 1.0e+01 *\n Columns 1 and 2:\n\n0 .15\n.15 0\n.025 .2\n\n Column 3:\n\n.025\n.2\n0",
        "     [,1] [,2]\n[1,] 0 1.5\n[2,] 1.5 0\n[3,] 0.25 2\n     [,3]\n[1,] 0.25\n[2,] 2\n[3,] 0",
        "julia> G\r\n3×3 Symmetric{Float64, Matrix{Float64}}:\r\n  ⋅  3//2  1//4\r\n"
        " 3//2   ⋅   2//1\r\n 1//4  2//1   ⋅ \r\n",
        "In[1]:= g\nOut[1]= {{0, 3/2, 2.5*^-1}, {3/2, 0, Sqrt[4]},\n {1/4, 2, 0}}",
        f"In [4]: G\nOut[4]:\n{np.array(MATRIX)!r}",
        "     0    1     2\n0  0.0  1.5  0.25\n1  1.5  0.0  2.00\n2  0.25  2.0  0.00",
        "  a b c\na 0 1.5 0.25\nb 1.5 0 2\nc 0.25 2 0",
        '"V1" "V2" "V3"\n"1" 0 1.5 0.25\n"2" 1.5 0 2\n"3" 0.25 2 0',
        r"$\gamma = \begin{bmatrix} 0 & \frac{3}{2} & 0.25 \\ 1.5 & 0 & 2 \\ \frac14 & 2 & 0 "
        r"\end{bmatrix}$",
        "0.0D+00 1.5D+00 2.5D-01\n1.5d0 0 2.0D0\n.25 2 0",
        OCTAVE.format("gamma", "matrix", f"# rows: 3\n# columns: 3\n{ROWS}"),
        OCTAVE.format("gamma ", "matrix ", ROWS).replace("\n", "\r\n"),
        f"x0 = [1, 2, 3]\ngamma = {MATRIX}\n",
        "x0,x1,x2\n" + CSV,
        *(str(list(np.array(MATRIX))), str(tuple(map(tuple, MATRIX))), str([*map(tuple, MATRIX)])),
        "3×3 SparseMatrixCSC{Float64, Int64}:\n  ⋅   1.5  0.25\n 1.5  ⋅   2.0\n 0.25  2.0   ⋅ \n",
        ",c,a,b\na,0.25,0,1.5\nb,2,1.5,0\nc,0,0.25,2",
        *("0\n1.5 0\n0.25 2 0", "0 1.5 0.25\n0 2\n0", "0,,\n1.5,0,\n0.25,2,0", "1.5; 0.25 2"),
        *("-,1.5,0.25\n,-,2\n,,-", "[0 1.5 0.25; 0 0 2; 0 0 0]", ",a,b,c\na,,,\nb,1.5,,\nc,.25,2,"),
    ],
    ids=short,
)
def test_a_printed_matrix(text):
    assert typed("gamma", text) == MATRIX
    assert from_file(text.replace("; 0.25", "\n0.25"), d=3) == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        *("x0 = -1.5, 0.25, 2", "x <- c(-1.5, 1/4, 2)", "[-1.5 .25 2]'", "(/ -1.5d0, .25, 2. /)"),
        *("[np.float64(-1.5), 0.25, 2.0]", "[min(-1.5, 0), ¼, 2]", "[1] -1.50  0.25\n[3]  2.00"),
        "Array([-1.5, 0.25, 2.], dtype=float32)",
        "# sigma x0\n1 -1.5\n1 0.25\n1 2",
        "# A tibble: 3 × 2\n  mass x0\n  <dbl> <dbl>\n1 7 -1.5\n2 8 0.25\n3 9 2",
        "(-1.5, 0.25, 2)",
        r"\left[\begin{matrix}- \frac{3}{2}\\2.5 \cdot 10^{-1}\\2\end{matrix}\right]",
        " a x0 b\n 7 -1.5 1\n 8 0.25 1\n 9 2 1",
        "x =\n\n  Columns 1 through 2\n\n  -1.5000  0.2500\n\n  Column 3\n\n  2.0000\n",
        '"x"\n"1" -1.5\n"2" 0.25\n"3" 2',
        "{-1.5, 2.5*^-1, 2.}",
        " -1.5000D+00\n  2.5000D-01\n  2.0000D+00",
        "Float32[-1.5, 0.25, 2.0]",
        "3-element Vector{Float64}:\n -1.5\n  0.25\n  2.0",
        "0   -1.50\n1    0.25\n2    2.00\nName: x0, dtype: float64",
        "    x0  sigma\n0 -1.5  1\n1  0.25  1\n2  2  1",
        "name,X0,note\na,-1.5,low\nb,0.25,\nc,2,high",
        "Our start\nname,x0,mass\na,-1.5,1\nb,0.25,1\nc,2,1\nTotal,0.75,3\nSource: ours",
        "sigma,1,1,1\nx0,-1.5,0.25,2",
        "0\n-1.5\n0.25\n2",
    ],
    ids=short,
)
def test_a_printed_list(text):
    assert typed("x0", text) == from_file(text, "x0") == START


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("x0", "[-np.pi, -1, pi]", [-pi, -1, pi]),
        ("x0", "-pi\n0\ne", [-pi, 0, e]),
        ("sigma", "e, 1, sqrt(2)", [e, 1, sqrt(2)]),
        ("sigma", "½\n1/3,\n√2", [0.5, 1 / 3, sqrt(2)]),
        ("sigma", "1/2,1/3,pi", [1 / 2, 1 / 3, pi]),
        *(("sigma", text, [1, 2, 3]) for text in ("np.diag([1, 2, 3])", "diag([1 2 3])")),
        ("sigma", OCTAVE.format("sigma", "double_range", "# base, limit\n1 2 0.5"), [1, 1.5, 2]),
        *(("x0", text, [0, 0.5, 1]) for text in ("0:0.5:1.2", "np.linspace(0, 1, num=3)")),
        *(("x0", text, [0, 0.5, 1]) for text in ("seq(0, 1, by=0.5)", "np.arange(0, 1.5, 0.5)")),
        ("x0", "[0.1:0.1:0.3]", [0.1, 0.2, 0.3]),
        ("x0", "Start: 1 2 3", [1, 2, 3]),
        ("x0", "[(1/4), (1/2), (3/4)]", [0.25, 0.5, 0.75]),
        ("sigma", "mass sigma\n0 7 0.5\n1 8 0.25\n2 9 2", [0.5, 0.25, 2]),
    ],
    ids=short,
)
def test_an_expression_is_a_value(key, text, values):
    assert typed(key, text) == from_file(text, key) == pytest.approx(values, rel=1e-15)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("x0", "[L, 0, 1]", "entry 1 “L”"),
        ("x0", "-L\n0\n1", "row 1's entry “-L”"),
        ("x0", "0.5 cm\n1\n2", "row 1.*cm"),
        ("x0", "about -1.5,0.25,2", "entry 1 “about -1.5”"),
        ("x0", "1\n2024-01-05\n3000", "“2024-01-05”"),
        ("x0", "[0, 1, ..., 8, 9]", "leaves values out"),
        ("x0", "name,x0,mass\na,,1\nb,1,1\nc,2,1", "row 2's entry is empty"),
        ("x0", "name,x0,mass\na,0,1\nb,1,1\nc,open,1", "row 4's entry “open”"),
        ("x0", "mass x0 q\n1 2 3\n4 5\n6 7 8\n9 9 9", "row 3 has 2 entries, but the header has 3"),
        ("x0", "mass,x0\n1,2\n1,5,3\n1,6", "row 3 has 3 entries, but the header has 2"),
        ("sigma", r"-\begin{pmatrix}1&2\\0&1\end{pmatrix}", "“-” stands beside its matrix"),
        ("sigma", r"S=\begin{pmatrix}1&2\\0&1\end{pmatrix}^T", "T” stands beside its matrix"),
        ("x0", "1:0:2", "gives no list"),
        ("x0", "1:1e15", "limit of 1,000 particles"),
        ("gamma", "1\n2 3\n4 5 6", "d = 3 with its diagonal, or d = 4 without"),
        ("sigma", "x0,mass\n1,2\n3,4", "no column is named “sigma”"),
        ("sigma", OCTAVE.format("sigma", "sparse matrix", "1 1 5\n2 2 6\n3 3 7"), "sparse matrix"),
    ],
    ids=short,
)
def test_what_may_be_a_value_is_not_dropped(key, text, words):
    with pytest.raises(InputError, match=words):
        Scenario.parse({key: text})
    with pytest.raises(InputError, match=words):
        from_file(text, key)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("x0", "L, 0, 1", "skipped the row label “L”"),
        ("x0", ",0,1", "skipped entry 1, which is empty"),
        ("x0", "1\n# 2\n3\n4", "skipped line 2 (“# 2”)"),
        ("x0", "1\n\n3\n4", "line 2, within the list, holds no value"),
        ("x0", "0\n0.5\n2", "kept the first 0, which may be pandas' header"),
        ("sigma", "0,1\n0.5,0.7", "may be index numbers"),
        ("sigma", "x0,sigma\n1,2\n3,4", "took the column “sigma”, not x0"),
        ("sigma", "mass sigma\n7 2\n8 4", "“sigma” may be the name of one column"),
        ("x0", "0,0\n1,2\n2,5", "took its commas as decimal marks"),
        ("gamma", "0 1; 0 0", "mirrored the upper triangle"),
        ("gamma", "0 1; 1.0000001 0", "float32's rounding"),
    ],
    ids=short,
)
def test_each_choice_is_named(key, text, words):
    assert words in Scenario.parse({key: text}).readings[key]
    assert words in message(text.replace("; ", "\n"), key)


@pytest.mark.parametrize(
    ("key", "text", "reading"),
    [
        ("drift", "-X(t)/2 + i/n", "-x/2 + i/d"),
        ("drift", "e^-2t", "e^(-2)*t; for a longer exponent, write exp(-2t)"),
        ("drift", "x^1/2", "x^1/2; for a longer exponent, write ^(1/2)"),
        ("drift", "1; Max[x, 0]; 2; 3", "max(x, 0) for particle 2"),
        ("drift", "-x^2/2 + 2x", None),
        ("sigma", "sqrt(2/N)", "sqrt(2/d)"),
        ("sigma", "2 sqrt(4)", "4"),
        ("sigma", r"\frac{1}{2}", "0.5"),
        ("gamma", "1/N", "1/d = 0.25"),
        ("gamma", "2 pi", str(2 * pi)),
        ("x0", "i - d/2", "i - d/2 = [-1, 0, 1, 2]"),
        ("x0", "1:d", "[1, 2, 3, 4]"),
        ("x0", "[1, 2, 3, 4]", None),
        ("dt", "2^{-2}", "0.25"),
    ],
)
def test_typed_text_is_shown_back(key, text, reading):
    assert Scenario.parse({"d": "4", key: text}).readings.get(key) == reading


@pytest.mark.parametrize("keeps", [np.less_equal, np.greater_equal])
def test_a_large_triangle(keeps):
    i, j = np.indices((60, 60))
    gamma = abs(i - j) / 4
    rows = np.where(keeps(i, j), gamma.astype(str), "")
    assert from_file("\n".join(map(",".join, rows))) == gamma.tolist()


def test_a_product_or_a_list_of_two():
    assert typed("sigma", "2 sqrt(9)", d=2) == [2, 3]
    with pytest.raises(InputError, match=r"2\*sqrt\(9\) for all, or \[2, sqrt\(9\)\]"):
        Scenario.parse({"sigma": "2 sqrt(9)"})


def test_formulas_for_gamma_and_the_start_follow_d():
    fields = {"gamma": "1/max(i, j)", "x0": "linspace(0, 1, d)", "sigma": "[1, 1, 2]"}
    system = Scenario.parse(fields).system
    assert system.gamma.tolist() == [[0, 1 / 2, 1 / 3], [1 / 2, 0, 1 / 3], [1 / 3, 1 / 3, 0]]
    assert system.x0.tolist() == [0, 0.5, 1]
    assert typed("gamma", "neighbours(1/d)", d=2) == [[0, 0.5], [0.5, 0]]
    assert Scenario.parse({"d": "100000", "gamma": "1/d"}, Limits(d=10**5)).system.gamma == 1e-5


def test_copy_as_python_holds_the_same_model():
    fields = {"d": "3", "gamma": "1/N", "x0": "i^2", "sigma": "Sqrt[1 + X_t^2]", "drift": "-x(i)"}
    names = {}
    exec(python_snippet(Scenario.parse(fields), 2).partition("run =")[0], names)
    system = names["system"]
    assert (system.gamma, system.x0.tolist()) == (1 / 3, [1, 4, 9])
    assert (system.sigma, system.drift) == ("sqrt(1 + x^2)", "-x")


def test_text_within_the_lists_of_a_scenario_file():
    fields = read_scenario(b'{"gamma": [[0], ["1/2", "0"]], "x0": ["-pi", "0,5"]}')
    system = Scenario.parse(fields).system
    assert (system.gamma.tolist(), system.x0.tolist()) == ([[0, 0.5], [0.5, 0]], [-pi, 0.5])


PIECES = [
    *'01,;:\n []{}()-=&\\^_"idx½√',
    *("1.5", "0 1\n", "1 0\n", "pi", "x0", "sigma", "gamma", "c(", "diag(", "linspace(", "cot("),
    *("Sqrt[", r"\frac", r"\begin{pmatrix}", r"\end{pmatrix}", "[1] ", "[,1]\n", "[1,]", "1e400"),
    *("Column 1\n", "1.0e+03 *\n", "\ndtype: float64", "# name: x0\n# type: range\n", "Out[1]="),
]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.sampled_from([None, 2]))
def test_prints_never_crash(text, d):
    for key in ("gamma", "sigma", "x0", "drift"):
        fields = {key: text} | ({"d": str(d)} if d else {})
        assert write_link(fields).endswith(("v=1", "v=2", "v=3"))
        with contextlib.suppress(InputError):
            assert np.isfinite(Scenario.parse(fields).system.x0).all()
    for key in ("gamma", "sigma", "x0"):
        with contextlib.suppress(InputError):
            assert np.isfinite(from_file(text, key, d)).all()


CELLS = {"pi": pi, "-np.pi": -pi, "e": e, "sqrt(2)": sqrt(2), "½": 0.5, "2.5": 2.5, "1D-1": 0.1}


@given(
    st.lists(st.sampled_from(list(CELLS)), min_size=3, max_size=6),
    st.sampled_from([", ", "; ", "\t", "\n", " "]),
    st.sampled_from(["{}", "[{}]"]),
)
def test_no_entry_of_a_list_is_lost(cells, delimiter, form):
    text, values = form.format(delimiter.join(cells)), [CELLS[cell] for cell in cells]
    assert typed("sigma", text, len(cells)) == from_file(text, "sigma") == values


@given(
    st.integers(3, 12).flatmap(
        lambda d: arrays(float, st.sampled_from([(d,), (d, d)]), elements=st.floats(-1e9, 1e9))
    ),
    st.sampled_from([repr, str, lambda a: str(list(a)), lambda a: saved(np.savetxt, a)]),
    st.sampled_from(["-", "+", " "]),
)
def test_what_numpy_prints_reads_back(values, write, sign):
    with np.printoptions(sign=sign, floatmode="unique"):
        text = write(values)
    assert from_file(text, "sigma", len(values)) == values.tolist()


def test_matrix_market_in_a_field_is_no_plain_table():
    with pytest.raises(InputError, match="read only from files"):
        typed("sigma", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 5\n2 2 7")
