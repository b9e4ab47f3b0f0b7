"""Tables for a notebook. Whatever goes in stays text."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

_LEFT = 'style="text-align: left; padding-right: 1em"'


def table(rows: Iterable[Sequence[str]], columns: Sequence[str] = (), title: str = "") -> str:
    """The first cell of a row is its heading."""
    head = "".join(f"<th {_LEFT}>{escape(name)}</th>" for name in columns)
    body = "".join(
        f"<tr><th {_LEFT}>{escape(first)}</th>"
        + "".join(f"<td {_LEFT}>{escape(cell)}</td>" for cell in rest)
        + "</tr>"
        for first, *rest in rows
    )
    head = head and f"<thead><tr>{head}</tr></thead>"
    title = title and f"<p><b>{escape(title)}</b></p>"
    return f'{title}<table style="margin-left: 0">{head}<tbody>{body}</tbody></table>'


def page(
    title: str, parameters: Mapping[str, str], tables: Iterable[str], notes: Iterable[str]
) -> str:
    listed = ", ".join(f"{key} = {text}" for key, text in parameters.items())
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    # The classes stop a notebook from reading what stands between two dollars as LaTeX.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b><br>'
        f"{escape(listed)}</p>{''.join(tables)}{items and f'<ul>{items}</ul>'}</div>"
    )
