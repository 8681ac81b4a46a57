"""An executed chapter as one HTML file that needs nothing else."""

import html
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.myst_role import myst_role_plugin

from conn_book.chapter.outputs import note_of
from conn_book.publishing.citations import Citation
from conn_lib import checks

# The browser itself then refuses any request that the page might make.
_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'"
)
_STYLE = """
:root { color-scheme: light dark; --line: #8885; --soft: #8881; }
body { font: 16px/1.55 system-ui, sans-serif; margin: 0 auto;
  max-width: 50rem; padding: 1rem 1rem 4rem; overflow-wrap: break-word; }
h1 { font-size: 1.7rem; line-height: 1.25; overflow-wrap: anywhere; }
h2 { border-bottom: 1px solid var(--line); margin-top: 2.4rem; }
nav { display: flex; flex-wrap: wrap; font-size: .9em; gap: 0 1rem; }
figure { margin: 1.4rem 0; }
figcaption { font-size: .9em; margin: .3rem 0; opacity: .85; }
img { border-radius: .3rem; width: 100%; }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; font-size: .9em; min-width: 60%; }
th, td { border-bottom: 1px solid var(--line); padding: .25rem .6rem; }
code, pre, blockquote { background: var(--soft); border-radius: .3rem; }
pre, blockquote { margin: 1rem 0; padding: .4rem 1rem; }
li { margin: .3rem 0; }
.conn-slider { border: 1px solid var(--line); padding: .6rem; }
.conn-slider label { display: flex; flex-wrap: wrap; gap: .8rem; }
.conn-slider input { flex: 1 1 9rem; }
@media print { figure { break-inside: avoid; } nav { display: none; } }
"""
_KINDS = {"figure": ("fig", "Figure"), "table": ("tab", "Table")}


def report_html(
    notebook: Any, title: str, citations: Mapping[str, Citation]
) -> str:
    """The prose and the results of a notebook, without its code."""
    labels = _numbers(notebook)
    cited: set[str] = set()
    markdown = _markdown(labels, citations, cited)
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(markdown.render(cell.source))
        for output in cell.get("outputs", []):
            parts.append(_result(output, markdown, labels))
    parts.append("<h2>References</h2>")
    parts += [
        f'<p id="ref-{key}">{html.escape(citations[key].reference)}</p>'
        for key in sorted(cited)
    ]
    sections: list[str] = []

    def anchored(heading: re.Match[str]) -> str:
        sections.append(f'<a href="#s{len(sections)}">{heading[1]}</a>')
        return f'<h2 id="s{len(sections) - 1}">{heading[1]}</h2>'

    body = re.sub("<h2>(.*?)</h2>", anchored, "\n".join(filter(None, parts)))
    title = html.escape(title)
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'\n<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<link rel="icon" href="data:,">\n<title>{title}</title>\n'
        f"<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        f"<nav>{' '.join(sections)}</nav>\n<main>\n{body}\n</main>\n"
        "</body>\n</html>\n"
    )


def _numbers(notebook: Any) -> dict[str, str]:
    """What each figure and table is called, such as "Figure 2"."""
    labels, counts = {}, Counter[str]()
    for cell in notebook.cells:
        for found in map(note_of, cell.get("outputs", [])):
            if found.get("kind") in _KINDS:
                prefix, word = _KINDS[found["kind"]]
                counts[word] += 1
                labels[f"{prefix}-{found['name']}"] = f"{word} {counts[word]}"
    return labels


def _markdown(
    labels: Mapping[str, str],
    citations: Mapping[str, Citation],
    cited: set[str],
) -> MarkdownIt:
    """A renderer that passes no HTML on, and links to no other page.

    It adds the key of each work that it cites to `cited`.
    """

    def cite(key: str, form: str) -> str:
        checks.known_name("citation", key, citations)
        cited.add(key)
        text = form.format(citations[key].authors, citations[key].year)
        return f'<a href="#ref-{key}">{html.escape(text)}</a>'

    def role(_: Any, tokens: Any, at: int, *rest: Any) -> str:
        name, target = tokens[at].meta["name"], tokens[at].content
        keys = [key.strip() for key in target.split(",")]
        if name == "cite:t":
            return "; ".join(cite(key, "{} ({})") for key in keys)
        if name == "cite:p":
            return f"({'; '.join(cite(key, '{}, {}') for key in keys)})"
        if name == "numref" and target in labels:
            return f'<a href="#{target}">{labels[target]}</a>'
        return f"<code>{html.escape(target)}</code>"

    markdown = MarkdownIt("commonmark", {"html": False})
    markdown.enable("table").disable("image").use(myst_role_plugin)
    markdown.add_render_rule("myst_role", role)
    markdown.add_render_rule("link_open", lambda *_: "<i>")
    markdown.add_render_rule("link_close", lambda *_: "</i>")
    return markdown


def _result(
    output: Any, markdown: MarkdownIt, labels: Mapping[str, str]
) -> str:
    found = note_of(output)
    kind = found.get("kind")
    if kind in ("text", "dataset"):
        return str(markdown.render(output.data["text/markdown"]))
    if kind == "slider":
        return str(output.data["text/html"])
    if kind not in _KINDS:
        return ""
    target = f"{_KINDS[kind][0]}-{found['name']}"
    caption = (
        f"<figcaption><b>{labels[target]}.</b> "
        f"{markdown.renderInline(found['caption'])}</figcaption>"
    )
    if kind == "table":
        table = markdown.render(found["body"])
        content = f'{caption}<div class="scroll">{table}</div>'
    else:
        image = "".join(output.data["image/png"].split())
        content = (
            f'<img alt="{html.escape(found["alt"])}" '
            f'src="data:image/png;base64,{image}">{caption}'
        )
    return f'<figure id="{target}">{content}</figure>'
