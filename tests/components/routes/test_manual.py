"""The manual as the dashboard serves it."""

import functools
import html
import re
from urllib.parse import urldefrag, urljoin

import pytest
import requests

from components.page.panels.table import PANELS

from ...processes import ROOT, Server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("manual"), NCPS_URL_PREFIX="/class") as server:
        yield f"{server.url}/class/manual/"


@functools.cache
def get(url):
    return requests.get(url, timeout=60)


def test_every_page_link_and_picture_is_served_from_here(manual):
    for name in (page.stem for page in ROOT.glob("docs/*.md")):
        text = get(manual + name).text
        assert f'href="{name}"' in get(manual).text
        assert "$$" not in text
        for link in re.findall(r'(?:href|src)="(.*?)"', text):
            url, anchor = urldefrag(urljoin(manual + name, html.unescape(link)))
            assert url.startswith(manual.removesuffix("manual/")), link
            assert get(url).ok, link
            assert not anchor or f'id="{requests.utils.unquote(anchor)}"' in get(url).text, link
    assert get(f"{manual}nothing").status_code == 404


def test_formulas_tables_and_angle_brackets_are_typeset(manual):
    assert "<mfrac>" in get(f"{manual}model").text
    assert "<td>|Σexp(iX)|²</td>" in get(f"{manual}glossary").text
    assert "/?lesson=&lt;key&gt;" in get(f"{manual}teaching").text


def test_every_panel_has_a_section_of_the_glossary(manual):
    explained = {
        "the-equation",
        "your-levels",
        "the-steps",
        *(panel.glossary for panel in PANELS.values()),
    }
    assert set(re.findall(r'<h2 id="(.*?)"', get(f"{manual}glossary").text)) == explained
