import io
import json

import numpy as np
import pandas as pd
import pytest

from ncps_core import InputError
from ncps_core._io.limits import Limits
from ncps_core._io.readers import levels
from ncps_core._io.readers.levels import read_levels

X = np.random.default_rng(0).normal(size=120).round(6)
TABLE = X.reshape(3, 40)


def saved(save, *values, **options):
    file = io.BytesIO()
    save(file, *values, **options)
    return file.getvalue()


def read(data):
    return read_levels(data if isinstance(data, bytes) else data.encode(), Limits())


@pytest.fixture(params=["short", "long"])
def either_reader(request, monkeypatch):
    if request.param == "long":
        monkeypatch.setattr(levels, "_MOST_FREE", 100)


@pytest.mark.parametrize(
    ("data", "remarks"),
    [
        (saved(np.savetxt, X), ""),
        (saved(np.savetxt, X[None], delimiter=","), ""),
        (saved(np.savetxt, X, header="run A"), "run A"),
        (saved(np.savetxt, X).decode().replace("-", "−").encode("utf-16"), ""),
        (json.dumps(X.tolist()), ""),
        (pd.Series(X, name="E").to_csv(), ",E|E”"),
        (saved(np.save, X), ""),
        (saved(np.savez, levels=X, other=TABLE), "not other"),
    ],
    ids=range(8),
)
def test_a_list_is_read_whole_and_the_rest_is_named(data, remarks, either_reader):
    (only,) = read(data)
    assert only.values.tolist() == X.tolist()
    assert any(words in only.remarks for words in remarks.split("|"))
    assert bool(only.remarks) == bool(remarks)


@pytest.mark.parametrize(
    "data", [saved(np.savetxt, TABLE.T), pd.DataFrame(TABLE.T).to_csv()], ids=range(2)
)
def test_a_table_is_offered_in_each_layout(data, either_reader):
    offered = {choice.label: choice.values.tolist() for choice in read(data)}
    assert offered == {
        "each column is one": TABLE.tolist(),
        "each row is one": TABLE.T.tolist(),
        **{f"column {n + 1} alone": TABLE[n].tolist() for n in range(3)},
    }


def test_decimal_commas_are_offered_first_or_refused(monkeypatch):
    data = saved(np.savetxt, X, fmt="%.6f").replace(b".", b",")
    assert read(data)[0].values.tolist() == X.tolist()
    monkeypatch.setattr(levels, "_MOST_FREE", 100)
    with pytest.raises(InputError, match="could be decimal marks"):
        read(data)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("1 2", "too few"),
        (b"nan\n" + saved(np.savetxt, X), "nan"),
        (saved(np.savetxt, X) + b"1..5\n", r"1\.\.5"),
        (saved(np.save, np.r_[X, np.inf]), "value 121 is inf"),
        (saved(np.savetxt, TABLE.T @ TABLE), "Give its eigenvalues"),
    ],
    ids=range(5),
)
def test_what_is_no_spectrum_is_refused(data, words, either_reader):
    with pytest.raises(InputError, match=words):
        read(data)


@pytest.mark.slow
def test_a_million_levels_are_read_and_three_are_not():
    assert read(b"1.5\n" * 10**6)[0].values.shape == (10**6,)
    for data in (b"1.5\n" * 5 * 10**6, saved(np.save, np.zeros((3000, 1000), np.int8))):
        with pytest.raises(InputError, match="limit of 2,000,000 levels"):
            read(data)
