"""Load document pairs, preview them, and choose the words that count."""

import streamlit as st

from bilex_core.project import jobs
from bilex_core.text.vocabulary import VocabularySettings
from bilex_core.ui import corpus_views, widgets
from bilex_core.ui.corpus_import import import_panel
from bilex_core.ui.escaping import markdown
from bilex_core.ui.navigation import link
from bilex_core.ui.workspace import page

with page("corpora") as space:
    panel = f"add-{st.session_state.get('imports', 0)}"  # a new key folds it after an import
    with st.expander("Add a corpus", icon=":material/add:", key=panel):
        import_panel(space)

    corpus = space.corpus
    st.subheader(markdown(corpus.name), anchor=False)
    widgets.notes(corpus.notes)
    stored = space.runs.current_vocabulary(corpus.id)
    vocabularies = space.runs.vocabularies(stored.id) if stored else None
    if vocabularies:
        corpus_views.statistics(vocabularies)
    with st.expander(
        "Vocabulary settings", expanded=not stored and not space.busy, icon=":material/tune:"
    ):
        corpus_views.vocabulary_form(space, stored.settings if stored else VocabularySettings())

    documents, words = st.tabs(["Documents", "Vocabulary"])
    with documents:
        ids = space.project.document_ids(corpus.id)
        position = st.selectbox(
            "Document",
            range(len(ids)),
            format_func=lambda n: f"{n + 1}. {ids[n]}",
            key=space.key("document"),
        )
        corpus_views.document_pair(space, position, vocabularies)
    with words:
        if vocabularies:
            corpus_views.word_lists(vocabularies)
        else:
            st.write("The words appear here once the corpus has been tokenised.")

    with st.container(horizontal=True, vertical_alignment="center"):
        link("topics", "Next: train topics")
        if widgets.delete_button("corpus", "Its seeds, topic models and runs go with it."):
            jobs.cancel(space.project, corpus.id)
            space.runs.delete("corpora", corpus.id)
            st.rerun()
    widgets.how_it_works(
        "Sudachi cuts Japanese into short units in normalised spelling. Other languages are cut at "
        "spaces and punctuation, lower-cased and lemmatised. Words that pass the filters form the "
        "vocabulary. Dictionary compounds, and neighbours that stand together far more often than "
        "chance, are added as multiword terms, scored by:",
        r"\mathrm{NPMI}(a, b) = \log \frac{P(ab)}{P(a)P(b)} \Big/ -\log P(ab)",
    )
