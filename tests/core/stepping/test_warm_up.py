import numba

from ncps_core._run import warm_up


def test_it_speaks_of_compiling_once_and_only_if_it_compiles(monkeypatch):
    said = []
    warm_up.warm_up(said.append)
    assert said == []
    monkeypatch.setattr(warm_up, "simulate", lambda *_, **__: numba.njit(lambda: 1)())
    warm_up.warm_up(said.append, ["euler"])
    assert [sentence.split()[0] for sentence in said] == ["Compiling"]
