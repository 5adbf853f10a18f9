"""Sentences and trees in matching colours, as HTML. Numbers repeat what the colours say."""

from collections.abc import Iterable, Sequence
from html import escape

import streamlit as st

from bilex_core.text.trees import Tree
from bilex_core.translation.example.subtrees import Subtree

# Okabe and Ito's colours, lightened to stand under dark text in either theme.
_COLOURS = "#A9D7F5", "#F8CF7E", "#9FDCC6", "#EBBCD6", "#F5EE9E", "#F2B08A", "#C9CDD4"
_STYLE = """<style>
.bx-line {line-height: 2.1; font-size: 1.1rem}
.bx-chip {color: #111; border-radius: .3rem; padding: .15rem .35rem; margin-right: .2rem;
  box-decoration-break: clone; -webkit-box-decoration-break: clone}
.bx-chip sub {font-size: .65em; margin-left: .15rem; line-height: 0}
.bx-tree {display: inline-grid; font-size: 1.1rem; white-space: nowrap}
.bx-tree .bx-chip {text-align: center; margin: 0 .1rem}
.bx-arc {border: 1.5px dashed #8A8F98; border-bottom: 0 !important; border-radius: .5rem .5rem 0 0}
.bx-scroll {overflow-x: auto}
.bx-rows {width: 100%; border-collapse: collapse; font-size: .9rem; margin: .3rem 0}
.bx-rows td {padding: .3rem .15rem; border-top: 1px solid #8A8F9840; line-height: 1.8}
.bx-rows td:last-child {text-align: right; line-height: 1.3}
</style>"""


def colour(number: int | None) -> str:
    return "#E9EBEF" if number is None else _COLOURS[number % len(_COLOURS)]


def chip(text: str, number: int | None, style: str = "") -> str:
    """A chip with no number is grey."""
    label = "" if number is None else f"<sub>{number + 1}</sub>"
    style = f"background:{colour(number)};{style}"
    return f'<span class="bx-chip" style="{style}">{escape(text)}{label}</span>'


def line(parts: Iterable[str]) -> str:
    return f'<div class="bx-line">{" ".join(parts)}</div>'


def rows(cells: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in cells)
    return f'<table class="bx-rows">{body}</table>'


def tree(whole: Tree, parts: Sequence[Subtree], numbers: Sequence[int | None]) -> str:
    """An arc joins a bunsetsu to its head: solid inside a subtree, dashed where the tree is cut."""
    part = {node: n for n, subtree in enumerate(parts) for node in subtree}
    arcs = [(*sorted((n, b.head)), n) for n, b in enumerate(whole.nodes) if b.head >= 0]
    heights: dict[tuple[int, int], int] = {}
    for a, b, _ in sorted(arcs, key=lambda arc: arc[1] - arc[0]):
        heights[a, b] = 1 + max((h for (c, d), h in heights.items() if c < b and a < d), default=0)
    floor, cells = max(heights.values(), default=0) + 1, []
    for a, b, _ in arcs:
        style = f"grid-area:{floor - heights[a, b]}/{2 * a + 2}/{floor}/{2 * b + 2};"
        style += f"margin:0 {max(0, 9 - 3 * heights[a, b])}px;"
        if part[a] == part[b]:
            style += f"border:4px solid {colour(numbers[part[a]])}"
        cells.append(f'<div class="bx-arc" style="{style}"></div>')
    for n, node in enumerate(whole.nodes):
        cells.append(
            chip(node.text, numbers[part[n]], f"grid-area:{floor}/{2 * n + 1}/auto/span 2")
        )
    style = f"grid-template-rows:{'12px ' * (floor - 1)}auto"
    return (
        f'<div class="bx-scroll"><div class="bx-tree" style="{style}">{"".join(cells)}</div></div>'
    )


def show(*parts: str) -> None:
    st.html(_STYLE + "".join(parts))
