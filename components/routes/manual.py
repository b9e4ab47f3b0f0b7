"""Serves docs/ as HTML, with nothing from any other origin."""

import functools
import itertools
import re
from pathlib import Path

from flask import Flask, Response, abort, redirect, render_template_string, send_from_directory
from markdown_it import MarkdownIt
from markdown_it.token import Token

from ..assets_folder import ASSETS
from ..maths import mathml

_DOCS = ASSETS.parent / "docs"
_FIRST = ("teaching", "glossary", "model", "families", "schemes", "formats", "python")
_PAGE = Path(__file__).with_name("manual.html")


def anchor(heading: str) -> str:
    """As on GitHub, so that one link serves both."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


@functools.cache
def _texts() -> dict[str, str]:
    names = dict.fromkeys([*_FIRST, *sorted(page.stem for page in _DOCS.glob("*.md"))])
    return {name: (_DOCS / f"{name}.md").read_text("utf-8") for name in names}


@functools.cache
def _html(name: str) -> str:
    parser = MarkdownIt("js-default")  # with tables, and markup in the text stays text
    tokens = parser.parse(_texts()[name])
    for opening, token in itertools.pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", anchor(token.content))
        if token.type == "inline" and (formula := re.fullmatch(r"(?s)\$\$(.+)\$\$", token.content)):
            token.children = [Token("html_inline", "", 0, content=mathml(formula[1]))]
            opening.attrs |= {"class": "formula", "tabindex": 0}
        if token.type in ("table_open", "fence", "code_block"):
            token.attrSet("tabindex", 0)  # they may scroll sideways
        for link in (child for child in token.children or [] if child.type == "link_open"):
            link.attrSet("href", re.sub(r"^(\w+)\.md", r"\1", str(link.attrs["href"])))
    return str(parser.renderer.render(tokens, parser.options, {}))


def manual(name: str = _FIRST[0]) -> str:
    if name not in _texts():
        abort(404)
    titles = {page: text.partition("\n")[0].removeprefix("# ") for page, text in _texts().items()}
    template = _PAGE.read_text("utf-8")
    return render_template_string(template, name=name, titles=titles, body=_html(name))


def manual_image(name: str) -> Response:
    return send_from_directory(_DOCS / "images", name)


def add_manual(server: Flask, routes: str) -> None:
    # Flask's own redirect is absolute, and so would lose the prefix.
    server.add_url_rule(f"{routes}manual", "to_manual", lambda: redirect("manual/"))
    server.add_url_rule(f"{routes}manual/", view_func=manual)
    server.add_url_rule(f"{routes}manual/<name>", view_func=manual)
    server.add_url_rule(f"{routes}manual/images/<name>", view_func=manual_image)
