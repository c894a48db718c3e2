"""Markup for notebooks. Every text goes through `escape` here."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape


def preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def table(rows: Sequence[Sequence[str]]) -> str:
    """A table whose first row is its headings."""
    body = "".join(_row("td", row) for row in rows[1:])
    return f"<table><thead>{_row('th', rows[0])}</thead><tbody>{body}</tbody></table>"


def frame(page: str) -> str:
    """A whole page, kept apart from the notebook's styles and scripts."""
    style = "width: 100%; height: 40em; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{escape(page)}"></iframe>'


def _row(tag: str, cells: Sequence[str]) -> str:
    # The class keeps a notebook from reading the text between two dollar signs as mathematics.
    attributes = 'class="tex2jax_ignore mathjax_ignore" style="text-align: left"'
    return (
        "<tr>" + "".join(f"<{tag} {attributes}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
    )
