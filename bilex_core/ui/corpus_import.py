"""Adding a corpus: choose files, check how they were read, then store them."""

from pathlib import Path

import pandas as pd
import streamlit as st

from bilex_core.formats import corpora
from bilex_core.formats.files import File
from bilex_core.project import jobs
from bilex_core.project.plans import Plan
from bilex_core.text.records import Corpus, Languages, check_languages
from bilex_core.ui import widgets
from bilex_core.ui.messages import flash, guarded
from bilex_core.ui.workspace import Workspace, open_corpus

_ENCODINGS = ("utf-8", "cp932", "euc-jp", "iso-2022-jp", "utf-16-le", "cp1252")


def encoding_menu(key: str) -> str | None:
    return st.selectbox(
        "Encoding", _ENCODINGS, index=None, placeholder="Detect", accept_new_options=True, key=key
    )


@st.cache_resource(max_entries=1, show_spinner="Reading…")
def _read_upload(
    identity: tuple[str, ...], _files: list[File], languages: Languages, encoding: str | None
) -> Corpus:
    return corpora.read_files(_files, languages, encoding)


def import_panel(space: Workspace) -> None:
    version = st.session_state.setdefault("imports", 0)
    uploads = st.file_uploader(
        "JSONL (also gzipped), CSV, TSV, a zip of language folders, or two line-aligned files",
        accept_multiple_files=True,
        key=f"upload-{version}",
    )
    path = st.text_input("Or the path of a file or folder on this computer", key=f"path-{version}")
    left, middle, right = st.columns(3)
    source = left.text_input("Source language", "ja", help="A code such as ja, en or es.")
    target = middle.text_input("Target language", "en")
    with right:
        encoding = encoding_menu("corpus-encoding")
    tokenized = st.checkbox("Already tokenised: split on spaces and change nothing")
    if not uploads and not path.strip():
        return
    with guarded():
        languages = check_languages(source.strip(), target.strip())
        if uploads:
            files = [File(upload.name, upload.getvalue()) for upload in uploads]
            files.sort(key=lambda file: file.suffix == f".{languages[1]}")
            corpus = _read_upload(tuple(u.file_id for u in uploads), files, languages, encoding)
            name = files[0].name
        else:
            place = Path(path.strip().strip("\"'")).expanduser()
            corpus, name = corpora.read_paths([place], languages, encoding), place.resolve().name
        st.write(f"{len(corpus.documents):,} documents were read. The first ones:")
        rows = [(d.id, d.source[:200], d.target[:200]) for d in corpus.documents[:5]]
        st.dataframe(pd.DataFrame(rows, columns=["Document", *languages]), hide_index=True)
        widgets.notes(corpus.notes)
        name = st.text_input("Name", name).strip() or name
        if st.button("Add corpus", type="primary"):
            number = space.project.add_corpus(name, corpus, tokenized)
            open_corpus(space.project, number)
            jobs.start(space.project, number, Plan())
            st.session_state["imports"] += 1
            flash(f"Added {name}.")
            st.rerun()
