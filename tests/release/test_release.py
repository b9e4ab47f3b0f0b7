"""What was written against a release keeps working. Releases wrote the samples: never edit one."""

import json
import re
from pathlib import Path

import pytest
from plotly.offline import get_plotlyjs

from components import create_app
from ncps_core.frontend import read_link, read_scenario

from . import surface

SAMPLES = sorted((Path(__file__).parent.parent / "samples").glob("release-*.json"))
PLOTLY_VERSION = r"(?<=/plotly-)[\d.]+(?=\.min)"


@pytest.fixture(params=SAMPLES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def accepts_the_same_calls(old, new):
    by_position = [parameter for parameter in old if "POSITIONAL" in parameter[1]]
    in_place = [p[:2] for p in new[: len(by_position)]] == [p[:2] for p in by_position]
    before, now = ({name: default for name, _, default in side} for side in (old, new))
    kept = all(name in now and default in (None, now[name]) for name, default in before.items())
    return in_place and kept and all(now[name] is not None for name in now.keys() - before.keys())


def test_names_and_their_arguments(released):
    now = surface.names()
    assert released["names"].keys() - now.keys() == set()
    changed = [n for n, old in released["names"].items() if not accepts_the_same_calls(old, now[n])]
    assert changed == []


@pytest.mark.parametrize(
    "changed",
    [lambda b, a=1: 0, lambda a, b=2: 0, lambda a: 0, lambda a, b=1, *, c: 0, lambda a, *, b=1: 0],
)
def test_a_changed_signature_would_be_noticed(changed):
    old = surface.parameters(lambda a, b=1: 0)
    assert accepts_the_same_calls(old, surface.parameters(lambda a=0, b=1, c=2: 0))
    assert not accepts_the_same_calls(old, surface.parameters(changed))


@pytest.mark.parametrize("part", [surface.flags, surface.routes, surface.lessons, surface.exports])
def test_flags_routes_lessons_and_exports(released, part):
    wanted = {re.sub(PLOTLY_VERSION, "<version>", name) for name in released.get(part.__name__, ())}
    assert wanted - set(part()) == set()


def test_a_released_address_of_plotly_leads_to_the_installed_script():
    (address,) = {
        route.split()[1]
        for path in SAMPLES
        for route in json.loads(path.read_text()).get("routes", ())
        if re.search(PLOTLY_VERSION, route)
    }
    reply = create_app().server.test_client().get(address, follow_redirects=True)
    assert reply.text == get_plotlyjs()


def test_seeded_numbers(released):
    """The tolerance is for other processors, whose exp and sin differ in the last bit."""
    now = surface.numbers()
    for name, values in released["numbers"].items():
        assert now[name] == pytest.approx(values, rel=1e-10, abs=1e-12, nan_ok=True), name


@pytest.mark.parametrize(
    ("part", "read"), [("links", read_link), ("files", lambda text: read_scenario(text.encode()))]
)
def test_stored_links_and_files_keep_their_meaning(part, read):
    stored = [
        item for path in SAMPLES for item in json.loads(path.read_text()).get(part, {}).items()
    ]
    assert stored
    for text, meant in stored:
        now = surface.meaning(read(text))
        assert now["settings"] == meant["settings"], text
        assert now["end"] == pytest.approx(meant["end"], rel=1e-9), text
