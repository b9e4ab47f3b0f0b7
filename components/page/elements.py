"""The HTML elements that the whole page is built from."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from ..figures.style import colour, scheme_title
from ..maths import mathml
from .ids import message_of

# Dash's components take any attribute, and the scripts act on these: data-action, data-part.
Element = Any


def element(kind: Any, children: Any = None, css: str | None = None, **attributes: Any) -> Element:
    """`data_part` becomes `data-part`, and `aria_label` becomes `aria-label`."""
    named = {
        key.replace("_", "-") if key.startswith(("data_", "aria_")) else key: value
        for key, value in attributes.items()
        if value is not None
    }
    return kind(children, className=css, **named)


def div(children: Any = None, css: str | None = None, **attributes: Any) -> Element:
    return element(html.Div, children, css, **attributes)


def button(
    label: Any, action: str, value: object = None, css: str | None = None, **attributes: Any
) -> Element:
    """A button that runs the action of this name in assets/app/actions.js."""
    encoded = None if value is None else json.dumps(value)
    return element(
        html.Button, label, css, data_action=action, data_value=encoded, type="button", **attributes
    )


def explain(section: str, title: str) -> Element:
    """A "?" that assets/panels/glossary.js answers with this section of docs/glossary.md."""
    words = f"Explain {title}"
    attributes = {"data_explain": section, "aria_label": words, "title": words}
    return element(html.Button, None, "quiet explain", type="button", **attributes)


def disclosure(title: str, children: Any, css: str = "disclosure", **attributes: Any) -> Element:
    return element(html.Details, [html.Summary(title), div(children, "content")], css, **attributes)


def field(key: str, label: Any, control: Any, beside: Any = None, below: Any = None) -> Element:
    """A label, its control, and the place for its message."""
    name = element(html.Label, label, htmlFor=key, id=f"{key}-label")
    message = div(None, "message", id=message_of(key), aria_live="polite")
    return div([name, div([control, beside], "inputs"), message, below], "field", data_part=key)


def text_input(key: str, placeholder: str | None = None, longest: int | None = None) -> Element:
    """assets/controls/inputs.js puts an input with these attributes in this holder.

    Numbers get the full keyboard too, since a phone's keypad for numbers cannot type 1/256.
    """
    attributes = {
        "id": key,
        "placeholder": placeholder,
        "maxlength": longest,
        "spellcheck": "false",
        "autocapitalize": "off",
        "autocorrect": "off",
        "aria-describedby": message_of(key),
    }
    given = {name: value for name, value in attributes.items() if value is not None}
    return div(None, "text-input", data_input=json.dumps(given))


def slider(key: str, name: str, stops: Sequence[object]) -> Element:
    """assets/controls/sliders.js adds a range input, which types these stops into the field."""
    return div(None, "slider", data_field=key, data_name=name, data_stops=json.dumps(stops))


def choice(key: str, options: Mapping[str, str], **attributes: Any) -> Element:
    entries = [html.Option(label, value=value) for value, label in options.items()]
    return element(html.Select, entries, "choice", id=key, **attributes)


def checklist(key: str, options: Mapping[str, Any]) -> Element:
    """assets/controls/inputs.js gives each label its box."""
    labels = [
        element(html.Label, html.Span(label), data_value=value) for value, label in options.items()
    ]
    return div(labels, "checklist", id=key)


def plot(name: str, description: str) -> Element:
    return div(None, "plot", id=f"{name}-plot", role="img", aria_label=description)


def maths(latex: str) -> Element:
    """Dash has no MathML elements, so assets/page/maths.js fills this one from its attribute."""
    return div(None, "maths", data_mathml=mathml(latex))


def scheme_label(scheme: str) -> list[Element]:
    swatch = html.Span(className="swatch", style={"background": colour(scheme)})
    return [swatch, scheme_title(scheme)]
