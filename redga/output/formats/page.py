"""The pieces of an HTML page that has no scripts and fetches nothing.

Every argument is plain text and is escaped here, but for `body`, which is HTML made of these pieces.
"""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from redga.output.formats.figures import inline_svg
from redga.output.formats.table import Table

_STYLE_SHEET = Path(__file__).with_name("page.css")


def html_page(title: str, body: Iterable[str], extra_style: str = "") -> str:
    """The whole document, under the heading `title`. `extra_style` is CSS that follows page.css."""
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>\n{_STYLE_SHEET.read_text('utf-8')}{extra_style}</style>",
    ]
    opening = ["<!DOCTYPE html>", '<html lang="en">', "<head>", *head, "</head>", "<body>"]
    return "\n".join([*opening, html_heading(title, 1), *body, "</body>", "</html>", ""])


def html_heading(text: str, level: int = 2, anchor: str = "") -> str:
    identifier = f' id="{escape(anchor)}"' if anchor else ""
    return f"<h{level}{identifier}>{escape(text)}</h{level}>"


def html_paragraph(text: str, kind: str = "") -> str:
    """`kind` is a class of the style sheet, such as note or warning."""
    return f'<p class="{escape(kind)}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def html_list(items: Iterable[str]) -> str:
    return "\n".join(["<ul>", *(f"<li>{escape(item)}</li>" for item in items), "</ul>"])


def html_sections(sections: Sequence[tuple[str, Iterable[str]]]) -> str:
    """Each title and its body, after a line of links to them if there are several."""
    links, parts = [], []
    for number, (title, body) in enumerate(sections):
        links.append(f'<a href="#section-{number}">{escape(title)}</a>')
        parts += [html_heading(title, anchor=f"section-{number}"), *body]
    navigation = [f"<nav>{' '.join(links)}</nav>"] if len(links) > 1 else []
    return "\n".join([*navigation, *parts])


def html_details(summary: str, body: Iterable[str], unfolded: bool = False) -> str:
    opening = "<details open>" if unfolded else "<details>"
    return "\n".join([f"{opening}<summary>{escape(summary)}</summary>", *body, "</details>"])


def html_figure(figure: Figure, label: str) -> str:
    """`label` describes it to a screen reader."""
    return f'<figure role="img" aria-label="{escape(label)}">{inline_svg(figure)}</figure>'


def html_table(table: Table) -> str:
    """With its title, if it has one, and its notes."""

    def row(cells: Sequence[str], tag: str) -> str:
        pairs = zip(cells, table.alignment, strict=True)
        return "<tr>" + "".join(f'<{tag} class="{side}">{cell}</{tag}>' for cell, side in pairs) + "</tr>"

    headers = list(map(escape, table.headers))
    rows = [row(cells, "td") for cells in table.marked_up(escape, "<strong>%s</strong>")]
    parts = [html_heading(table.title, 3)] if table.title else []
    parts += ['<div class="scroll"><table>', f"<thead>{row(headers, 'th')}</thead>"]
    parts += ["<tbody>", *rows[: len(table.rows)], "</tbody>"]
    if table.totals:
        parts += ["<tfoot>", *rows[len(table.rows) :], "</tfoot>"]
    parts += ["</table></div>", *(html_paragraph(note, "note") for note in table.notes)]
    return "\n".join(parts)
