"""Adding sentence pairs to a project, and choosing among them."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import streamlit as st

from bilex_core.errors import BilexError
from bilex_core.formats import sentences
from bilex_core.formats.conllu import read_trees
from bilex_core.formats.files import File
from bilex_core.project.library import Item, Library
from bilex_core.review.actions import review_languages
from bilex_core.text.records import Languages, check_languages
from bilex_core.ui import widgets
from bilex_core.ui.corpus_import import encoding_menu
from bilex_core.ui.library_panel import stored_items
from bilex_core.ui.messages import flash, guarded
from bilex_core.ui.workspace import Workspace


def others(space: Workspace, key: str, languages: Languages, tokenized: bool) -> dict[str, str]:
    """The names of the sets on which a model of the pairs `key` can be tuned or tested, by key."""
    items = (item for item in Library(space.project).sentences() if item.key != key)
    wanted = set(languages), tokenized
    return {
        item.key: item.name for item in items if (set(item.languages), item.tokenized) == wanted
    }


def menu(
    space: Workspace, offered: Sequence[Item] = (), label: str = "Sentence pairs"
) -> tuple[Item, Languages]:
    """Sentence pairs and a direction. The choice holds until pairs are added or deleted."""
    items = {item.key: item for item in offered or Library(space.project).sentences()}
    names = {key: item.name for key, item in items.items()}
    item = items[widgets.remembered(label, names, space.key("sentences", *names))]
    first, second = item.languages
    ways = {way: " → ".join(way) for way in ((first, second), (second, first))}
    return item, widgets.remembered("Direction", ways, space.key("way", item.key), width=130)


@st.cache_resource(max_entries=1, show_spinner="Reading…")
def _read(
    identity: tuple[str, ...], _files: list[File], languages: Languages, encoding: str | None
) -> sentences.Parallel:
    return sentences.read_files(_files, languages, encoding)


def _add(library: Library) -> None:
    version = st.session_state.setdefault("sentence-imports", 0)
    uploads = st.file_uploader(
        "A table with a column for each language, or two line-aligned files. "
        "Add a .conllu file to supply the source sentences' trees.",
        accept_multiple_files=True,
        key=f"sentences-{version}",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        codes = st.text_input("Source language", "ja"), st.text_input("Target language", "en")
        encoding = encoding_menu("sentences-encoding")
        tokenized = st.checkbox("Already tokenised", help="Split on spaces and change nothing.")
    if not uploads:
        return
    languages = check_languages(*map(str.strip, codes))
    every = [File(upload.name, upload.getvalue()) for upload in uploads]
    files = [file for file in every if file.suffix != ".conllu"]
    read = _read(tuple(upload.file_id for upload in uploads), files, languages, encoding)
    trees = [t for file in every if file not in files for t in read_trees(file, languages[0])]
    if not (pairs := read.pairs):
        raise BilexError(f"{files[0].name} has no row with text in both languages.")
    st.dataframe(pd.DataFrame(pairs[:5], columns=list(languages)), hide_index=True)
    widgets.notes([*read.notes, *[f"Trees read: {len(trees):,}."] * bool(trees)])
    name = st.text_input("Name", Path(files[0].name).stem).strip() or files[0].name
    if st.button(f"Add {len(pairs):,} sentence pairs", type="primary"):
        library.add("sentences", name, review_languages(languages), pairs, tokenized, trees)
        st.session_state["sentence-imports"] += 1
        flash(f"Added {name}.")
        st.rerun()


def sentences_view(space: Workspace) -> None:
    library = Library(space.project)
    with guarded():
        _add(library)
    stored_items(library, "sentences")
    st.caption(
        "Add the pairs for training, tuning and testing as three sets. A set serves both "
        "directions. A source sentence that comes several times has several references."
    )
