"""A panel as one HTML file that needs no network and prints well."""

import base64
import hashlib
import json
from collections.abc import Iterator
from datetime import date

import ipywidgets
from markupsafe import Markup

from betawidgets.dashboards.page import Panel
from betawidgets.widgets import html
from betawidgets.widgets.base import is_shown, stylesheet
from betawidgets.widgets.chart import Chart, plotly_script
from betawidgets.widgets.choices import Checklist, Choice
from betawidgets.widgets.display import Fold, Prose, Working
from betawidgets.widgets.editable_table import EditableTable
from betawidgets.widgets.fields import Checkbox, NumberInput, TextInput
from betawidgets.widgets.html import tag
from betawidgets.widgets.table import Table

_MOST_ROWS = 130
_STYLE = """
body.bw { --jp-ui-font-family: Inter, "Segoe UI", Roboto, Arial, sans-serif; }
body.bw { max-width: 680px; margin: 32px auto !important; padding: 0 16px; print-color-adjust: exact; }
body > section { margin-top: 22px !important; }
h1 { margin-bottom: 4px; font-size: 20px; }
.bw-plot, .bw-stats, .bw-steps > li, tr, .bw-callout, .bw-chart { break-inside: avoid; }
h2, h3 { break-after: avoid; }
.bw :is(th, td) { padding-block: 3px; }
.bw-scroll { overflow: visible; }
[data-action], summary { display: none !important; }
@page { margin: 14mm; }
"""
_DRAW = """
for (const plot of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(plot.dataset.figure);
  const font = { family: getComputedStyle(plot).fontFamily, color: "#222" };
  Plotly.newPlot(plot, data, { ...layout, font }, { displayModeBar: false, typesetMath: false });
}
"""
_PAGE = Markup("""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src {hash}">
<title>{title}</title><style>{style}</style></head>
<body class="bw"><h1>{title}</h1><p class="bw-hint">Made with betawidgets on {day}. Not investment advice.</p>
{body}<script>{script}</script></body></html>""")


def report(panel: Panel) -> str:
    """The answer, the notes, the inputs, the charts and tables, and the working."""
    settings = _table(["Input", "Value"], list(_settings(panel)))
    parts = [*_parts(panel.card), *_parts(panel.notes)]
    parts += [part for widget in panel.details for part in _parts(widget)]
    parts.append(tag("section", "", html.heading("Inputs"), settings, html.hint(panel.credit)))
    script = (plotly_script().decode() + _DRAW).replace("</script", r"<\/script")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return _PAGE.format(
        title=f"Beta report: {panel.title}",
        day=date.today().isoformat(),
        style=Markup(stylesheet() + _STYLE),
        body=Markup("\n").join(parts),
        script=Markup(script),
        hash=f"'sha256-{digest}'",
    )


def _parts(widget: ipywidgets.Widget) -> Iterator[Markup]:
    if not is_shown(widget):
        return
    if isinstance(widget, Prose):
        yield tag("section", "bw bw-is-prose", Markup(widget.html.replace("<details ", "<details open ")))
    elif isinstance(widget, Chart) and widget.value is not None:
        plot = Markup('<div class="bw-plot" data-figure="{}"></div>').format(json.dumps(json.loads(widget._figure)))
        yield tag("section", "bw-chart", html.heading(widget.description), plot)
    elif isinstance(widget, Table) and widget.value is not None:
        columns, rows, total = widget.as_text(_MOST_ROWS)
        cut = html.hint(f"The first {len(rows)} of {total:,} rows." * (total > len(rows)))
        yield tag("section", "", html.heading(widget.description), _table(columns, rows), cut)
    elif isinstance(widget, EditableTable):
        yield tag("section", "", html.heading(widget.description), _table(widget.headings, widget.cells))
    elif isinstance(widget, Working):
        widget.fill()
        yield tag("section", "", html.heading("Method and working"))
        for child in widget.content:
            yield from _parts(child)
    elif isinstance(widget, ipywidgets.Box) and not isinstance(widget, Fold):
        for child in widget.children:
            yield from _parts(child)


def _settings(panel: Panel) -> Iterator[list[str]]:
    for _, widget in panel.fields():
        if isinstance(widget, NumberInput):
            yield from [[widget.description, f"{widget.text.rstrip('% ')} {widget.unit}"]] * bool(widget.text)
        elif isinstance(widget, Choice):
            yield [widget.description, widget.label]
        elif isinstance(widget, Checkbox):
            yield [widget.description, "Yes" if widget.value else "No"]
        elif isinstance(widget, Checklist | TextInput) and widget.value:
            yield [widget.description, widget.value if isinstance(widget.value, str) else ", ".join(widget.value)]


def _table(columns: list[str], rows: list[list[str]]) -> Markup:
    def line(cell_tag: str, cells: list[str]) -> Markup:
        return tag(
            "tr",
            "",
            *(tag(cell_tag, "bw-number" * bool(at and len(cell) < 30), cell or " ") for at, cell in enumerate(cells)),
        )

    return tag(
        "table", "", tag("thead", "", line("th", columns)), tag("tbody", "", *(line("td", cells) for cells in rows))
    )
