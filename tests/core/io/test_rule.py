"""Every number becomes a value or is named as left out. Of two readings, the user chooses."""

import pickle
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ncps_core import InputError, Scenario
from ncps_core._dashboard import unambiguous
from ncps_core._errors import Ambiguous
from ncps_core._io.arrays import table_text
from ncps_core.frontend import Limits, read_file, write_link

from .saved_files import MATRIX, START, from_file, typed, workbook

DIALECTS = [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), ("|", ".")]
UNEVEN = ["1011", "1012", "1015", "1017"]
LABELS = [["Ann", "Bob", "Cy", "Di"], [*"αβγδ"], [*"0123"], [*"1234"], UNEVEN]


def read(text, key):
    return read_file(text.encode(), key, None, Limits())


@st.composite
def tables(draw):
    """The key, its values, and a text that holds them; and whether one value was taken out."""
    key, d = draw(st.sampled_from(["x0", "sigma", "gamma"])), draw(st.integers(3, 4))
    numbers = draw(st.lists(st.integers(20, 999), min_size=d * d, max_size=d * d, unique=True))
    values = np.reshape(numbers, (d, d)) / draw(st.sampled_from([1, 4]))
    if key == "gamma":
        values = np.triu(values, 1) + np.triu(values, 1).T
    elif key == "x0" or draw(st.booleans()):
        values = np.sort(values[0])
    (delimiter, mark), labels = draw(st.sampled_from(DIALECTS)), draw(st.sampled_from(LABELS))[:d]
    rows = [[f"{value:g}".replace(".", mark) for value in row] for row in values.reshape(d, -1)]
    if key == "gamma":
        diagonal = draw(st.sampled_from(["0", "-", "—", "NaN"]))
        rows = [[*row[:n], diagonal, *row[n + 1 :]] for n, row in enumerate(rows)]
    header = labels if values.ndim == 2 else [draw(st.sampled_from([key, "energy"]))]
    is_labelled = draw(st.booleans())
    has_hole = values.ndim == 1 and is_labelled and draw(st.booleans())
    if has_hole:
        rows[draw(st.integers(0, d - 1))] = [draw(st.sampled_from(["NaN", "", "#N/A"]))]
        has_hole, delimiter = True, delimiter.replace(" ", "") or "\t"
    if is_labelled:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        rows += [["Total"] + ["7777"] * len(header)] * draw(st.booleans())
        header = [draw(st.sampled_from(["level", "id"])), *header]
        if values.ndim == 2 and labels[0].isalpha() and draw(st.booleans()):
            header, rows = [*header, "Total"], [[*row, "8888"] for row in rows]
    if is_labelled or not header[0].isdigit():
        rows.insert(0, header)
    above = draw(st.lists(st.sampled_from(["Our run of 2024", "# seed 6543"]), unique=True))
    below = draw(st.lists(st.sampled_from(["Source: table 9876", "% 5432 s"]), unique=True))
    return key, values, "\n".join([*above, *map(delimiter.join, rows), *below]), has_hole


@given(tables())
def test_a_table_gives_its_own_values_and_names_the_rest(table):
    key, values, text, has_hole = table
    if has_hole:
        with pytest.raises(InputError, match=r"is empty|not a finite number"):
            read(text, key)
        return
    if values.ndim == 1 and UNEVEN[0] in text and key not in text:
        with pytest.raises(InputError, match=f"head it “{key}”"):  # the labels may be a column
            read(text, key)
        return
    grouped = re.findall(r"(?m)^\d{2,3}(?:,\d{3})+$", text)  # the commas may part thousands
    if values.ndim == 2 and len(grouped) == len(values) and not re.search("Ann|α", text):
        with pytest.raises(Ambiguous) as caught:
            read(text, key)
        assert values.tolist() in [from_file(choice.text, key) for choice in caught.value.choices]
        return
    reading = read(text, key)
    assert reading.values.tolist() == values.tolist()
    named = " ".join(reading.remarks.skipped + reading.remarks.notes)
    for number, line in enumerate(text.splitlines(), 1):
        if re.search("2024|6543|9876|5432|7777", line):
            assert f"line {number} " in named
    assert ("8888" in text) == ("column “Total”" in named)


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("x0", "level,energy\n1,14\n2,21\n3,25", [14, 21, 25]),
        ("x0", "step,x1,x2,x3\n0,0.5,1.5,2.5", [0.5, 1.5, 2.5]),
        ("x0", "lambda_1 = 0.5\n1.5\n2.5", [0.5, 1.5, 2.5]),
        ("x0", "x[1] = -1.5\nx[2] = 0.25\nx[3] = 2", START),
        ("x0", "-12.500-11.250-10.125", [-12.5, -11.25, -10.125]),
        ("x0", "987,5\n1 234,5\n2 345,5", [987.5, 1234.5, 2345.5]),
        ("x0", "| x |\n|--:|\n| -1.5 |\n| 0.25 |\n| 2 |", START),
        ("x0", "[1,2,3]/10", [0.1, 0.2, 0.3]),
        ("x0", "0.5*np.array([-3, 0.5, 4])", START),
        ("x0", "(1:3)/4", [0.25, 0.5, 0.75]),
        ("x0", "sort([2, 0.25, -1.5])", START),
        ("gamma", ",101,102,103\n101,0,1.5,0.25\n102,1.5,0,2\n103,0.25,2,0", MATRIX),
        ("gamma", ",α,β,γ\nα,0,1.5,0.25\nβ,1.5,0,2\nγ,0.25,2,0", MATRIX),
        ("gamma", "x 1.5 0.25\n1.5 x 2\n0.25 2 x", MATRIX),
        ("gamma", ",a,b,c\na,*,1.5,0.25\nb,1.5,*,2\nc,0.25,2,*", MATRIX),
        ("gamma", ",0.1,0.2,0.4\n0.1,0,1.5,0.25\n0.2,1.5,0,2\n0.4,0.25,2,0", MATRIX),
        ("gamma", "  11 12 15\n11 0 1.5 0.25\n12 1.5 0 2\n15 0.25 2 0", MATRIX),
        ("x0", "a,-1.5\nb,0.25\nc,2\nAll,0.75", START),
        ("x0", "nucleus,x,note\na,-1.5,low\nb,0.25,mid\nc,2,top", START),
        ("x0", "name,2020\na,-1.5\nb,0.25\nc,2", START),
        ("x0", "level | 0 | note\na | -1.5 | low\nb | 0.25 | mid\nc | 2 | top", START),
        ("x0", ",0\n101,-1.5\n102,0.25\n105,2", START),
        ("x0", "{-1.5`, 0.25`15.95, 2.`}", START),
        ("gamma", "–,1.5,0.25\n1.5,–,2\n0.25,2,–", MATRIX),
        ("gamma", "a,b,c,Total\n0,1.5,0.25,1.75\n1.5,0,2,3.5\n0.25,2,0,2.25", MATRIX),
        ("gamma", "| |a|b|c|\n|-|-|-|-|\n|**a**|0|1.5|.25|\n|b|1.5|0|2|\n|c|.25|2|0|", MATRIX),
    ],
    ids=lambda value: repr(value)[:28],
)
def test_what_needs_version_3(key, text, values):
    assert typed(key, text) == from_file(text, key) == values
    assert write_link({key: text}).endswith("v=3")


@pytest.mark.parametrize(
    ("key", "text", "usual", "other"),
    [
        ("x0", "0\n-1\n1\n2", "[-1, 1, 2]", "[0, -1, 1, 2]"),
        ("x0", "0\n1\n2", "[0, 1, 2]", "[1, 2]"),
        ("x0", "1,5\n2,7\n3,9", "[1.5, 2.7, 3.9]", "[5, 7, 9]"),
        ("x0", "1 234,5\n2 345,5", "[1234.5, 2345.5]", "[234.5, 345.5]"),
        ("x0", "scale = 0.5\n1.5\n2.5", "[1.5, 2.5]", "[0.5, 1.5, 2.5]"),
        ("gamma", ",1,2\n1,,3\n2,3,", "[[0, 3], [3, 0]]", "[[0, 1, 2], [1, 0, 3], [2, 3, 0]]"),
    ],
)
def test_a_link_keeps_the_usual_reading_and_a_paste_asks(key, text, usual, other):
    shown = Scenario.parse({key: text}).readings[key]
    assert shown.startswith(usual)
    assert f"could also mean {other}" in shown
    with pytest.raises(Ambiguous) as caught:
        unambiguous(key, read(text, key))
    choices = pickle.loads(pickle.dumps(caught.value)).choices
    assert [table_text(choice.values) for choice in choices] == [usual, other]
    assert choices[0].label != choices[1].label


@pytest.mark.parametrize(
    ("key", "text", "readings"),
    [
        ("x0", "1,000\n2,500\n4,250", [[1000, 2500, 4250], [1, 2.5, 4.25]]),
        ("x0", "0,5;1.250", [[0.5, 1250], [0.5, 1.25]]),
        ("gamma", "1\n0.5 2", [[[0, 0.5], [0.5, 0]], [[0, 1, 0.5], [1, 0, 2], [0.5, 2, 0]]]),
        ("x0", "sort(0,5;1.250)", []),  # the list's own readings would lack the factor
    ],
)
def test_unclear_cells_offer_their_readings(key, text, readings):
    with pytest.raises(Ambiguous) as caught:
        read_file(text.encode(), key, None, Limits())
    assert [choice.values.tolist() for choice in caught.value.choices] == readings


def test_a_sheet_asks_too():
    with pytest.raises(Ambiguous, match=r"\[0, 1, 2\].* or \[1, 2\]"):
        unambiguous("x0", read_file(workbook(s=[[0], [1], [2]]), "x0", None, Limits()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seed,x1,x2\n0,1,2", r"\[1, 2\] \(less seed\) or \[0, 1, 2\]"),
        ("step,x1,x2\n0,1,2\n1,3,4", "2×3 matrix"),
        ("a,b\n5,6\n7,8", r"2×2 matrix; skipped line 1"),
        ("[0.5]*3", r"1.5 or \[0.5, 0.5, 0.5\]"),
        ("[1, 2]/0", "divid|finite"),
        ("3 2 1", r"write sort\(\[3, 2, 1\]\)"),
    ],
)
def test_a_refusal_shows_the_way_out(text, words):
    with pytest.raises(InputError, match=words):
        Scenario.parse({"x0": text})
