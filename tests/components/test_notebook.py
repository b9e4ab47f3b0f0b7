"""`show`, the displays of a notebook, and `progress=True`."""

import re
import socket
import sys
from html import unescape
from types import SimpleNamespace
from urllib.parse import urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest
import requests

from components.encoding import to_base64
from components.maths import mathml
from ncps_core import InputError, ParticleSystem, Scheme, convergence_study, families, simulate
from ncps_core.frontend import read_link
from ncps_dashboard import show

from ..diagnostics import the

MARKUP = "<img src=x onerror=alert(1)>&"
PAIR = ParticleSystem([0, 1], drift="-x")
OWN = Scheme.of(lambda system, x, t, dt, dW: x + dW, MARKUP)


def rows(display):
    tree = ElementTree.fromstring(display.replace("<br>", " "))
    assert not tree.findall(".//img")
    return [[cell.text for cell in row] for row in tree.iter("tr")], "".join(tree.itertext())


def test_a_run_shows_its_findings_and_its_notes():
    run = simulate(PAIR, 2, 0.5, OWN, dW=[[[0, 0], [2, 0], [0, 0], [0, 0]]], stop="t > 9")
    table, words = rows(run._repr_html_())
    assert dict(table).items() >= {
        ("smallest gap", "-1"),
        ("paths crossed", "1 of 1 (1 crossing; the first at t = 1, particles 1 and 2 of path 0)"),
        ("paths stopped", "0 of 1"),
    }
    assert words.startswith(f"Run of {MARKUP}, 4 steps d = 2, γ = 1, σ = 1, b = -x, x₀ = (0, 1)")
    assert f"Warning: {the(run, 'far-off', scheme=MARKUP).text}" in words


def test_a_study_shows_a_table_for_each_scheme():
    study = convergence_study(PAIR, 1, [1 / 4, 1 / 8], ["semi-discrete", OWN], paths=8)
    table, words = rows(study._repr_html_())
    assert [row[0] for row in table] == ["Δ", "0.25", "0.125"] * 2
    assert float(table[-1][1]) == pytest.approx(study[MARKUP].errors[-1], rel=0.01)
    assert f"{MARKUP}: " in words
    assert all(note in words for note in study.notes)


def test_a_system_shows_its_equation_and_its_start():
    latex = ParticleSystem(np.arange(1, 21), 2, 1, "-x", families.Wishart(40))._repr_latex_()
    assert r"X(0) = (1, 2, 3, \dots, 20), \quad \beta = 4" in latex
    assert r"\sqrt{X^i}" in latex
    assert "<mfrac>" in mathml(latex.strip("$"))
    assert r"\beta = \infty" in ParticleSystem([0, 1], sigma=0)._repr_latex_()


@pytest.mark.parametrize(
    "work",
    [
        lambda **more: simulate(PAIR, 0.1, **more),
        lambda **more: simulate(PAIR, 0.1).extend(0.2, **more),
        lambda **more: convergence_study(PAIR, 1, [1 / 4], paths=8, **more),
    ],
)
def test_progress_true_draws_a_bar_with_the_time_left(work, capsys):
    work(progress=False)
    assert capsys.readouterr().err == ""
    work(progress=True)
    assert re.search(r"100% \|.+\| [\d:]+, 00:00 left", capsys.readouterr().err)
    with pytest.raises(InputError, match="progress = “bar” must be True"):
        work(progress="bar")


@pytest.mark.parametrize(
    "system",
    [
        ParticleSystem([0.1, 1 / 3, 2], 1 / 3, [1, 0.5, 0.25], ["-x", "max(x, 1)", "t"]),
        ParticleSystem(np.linspace(0.3, 7, 9), family=families.Wishart(12.5)),
        ParticleSystem(np.zeros(60), "1/abs(i-j)", "1 + x^2/9"),  # too large for a link
    ],
    ids=["lists", "a family", "a large matrix"],
)
def test_show_serves_this_very_system(system, capsys):
    url = show(system, T=0.01, dt=0.005, compare=None, seed=3, theme="dark")
    assert url in capsys.readouterr().out
    assert urlsplit(url).hostname == "127.0.0.1"
    fields = read_link(url)
    assert fields.pop("theme") == "dark"
    answer = requests.post(url.partition("?")[0] + "api/chunk", json={"fields": fields}, timeout=99)
    (track,) = answer.json()["tracks"]
    assert track["x"] == to_base64(simulate(system, 0.01, 0.005, seed=3).x[0, 1:], track["kind"])
    assert capsys.readouterr().err == ""


def test_in_a_notebook_show_displays_a_frame_on_one_server(monkeypatch):
    shown = []
    shell = SimpleNamespace(kernel=True, display_pub=SimpleNamespace(publish=shown.append))
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    urls = [show(), show(PAIR, height=500)]
    assert [unescape(re.search('src="(.*?)"', one["text/html"])[1]) for one in shown] == urls
    assert urls[1].startswith(urls[0] + "?")
    assert 'height="500"' in shown[1]["text/html"]


def test_show_refuses_what_the_page_cannot_run():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for words, call in [
            ("drift is a Python function", lambda: show(ParticleSystem([0, 1], drift=lambda x: x))),
            ("past the limit of 1,000 particles", lambda: show(ParticleSystem(np.arange(1001)))),
            ("must be a ParticleSystem", lambda: show("dyson")),
            ("Did you mean “seed”", lambda: show(PAIR, sead=1)),
            ("never on the server", lambda: show(PAIR, scheme=OWN)),
            ("Cannot listen", lambda: show(PAIR, port=taken.getsockname()[1])),
        ]:
            with pytest.raises(InputError, match=words):
                call()


@pytest.mark.parametrize("service", ["Colab", "JupyterHub"])
def test_show_says_why_a_hosted_notebook_cannot_reach_it(service, monkeypatch, capsys):
    if service == "Colab":
        monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace())
    else:
        monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", "/user/ada/")
    show()
    assert f"{service} runs this code on another machine" in capsys.readouterr().out
