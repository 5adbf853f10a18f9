"""A first look at the open corpus's lexicon, and the way to each step."""

import streamlit as st

from bilex_core.lexicon.settings import MatchSettings
from bilex_core.project import sample
from bilex_core.ui import frames, widgets
from bilex_core.ui.escaping import markdown
from bilex_core.ui.match_form import run_matching
from bilex_core.ui.navigation import link
from bilex_core.ui.workspace import page

STEPS = {
    "corpora": (
        "1. Load a corpus",
        "Pairs of texts on one subject. They need not be translations.",
    ),
    "topics": ("2. Train topics", "The subjects that both languages share."),
    "matching": ("3. Match words", "Ranked translations, steered by your seeds."),
    "word": ("4. Ask why", "The evidence behind any candidate."),
    "review": ("5. Review", "Correct the matches, and export a lexicon."),
}

with page("start", "Bilex") as space:
    st.write("Find translations in comparable corpora, and see why each one is there.")
    for column, (name, (label, text)) in zip(st.columns(len(STEPS)), STEPS.items(), strict=True):
        with column.container(border=True, height="stretch"):
            link(name, label)
            st.caption(text)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("For teachers:", width="content")
        link("cooccurrence", "Why *doctor* is 医者")
        link("examples", "Why CDをかける is *play*")
        link("phrases", "Translating with phrases")

    st.subheader(markdown(f"Translations from {space.corpus.name}"), anchor=False)
    if space.match_runs:
        lexicon = space.runs.lexicon(space.match_runs[0].id)
        widgets.word_table(frames.best_candidates(lexicon), space.key("start"), height=390)
        st.caption("Commonest words first. Click one to see its evidence.")
        if space.corpus.name == sample.NAME:
            st.caption("The sample is for a first look. It says nothing of accuracy on real text.")
        widgets.notes(lexicon.notes)
    elif space.busy:
        st.write("They appear here when matching has run.")
    elif st.button("Find translations", type="primary"):
        run_matching(space, next((run.id for run in space.topic_runs), None), MatchSettings())

    widgets.how_it_works(
        "Words that translate each other turn up in the same document pairs, on the same topics, "
        "among neighbours that translate each other too. Bilex weighs these signals for each "
        "candidate, matches the surest pairs, learns from them, and repeats.",
        r"P(t \mid s) \propto \exp \sum_i \lambda_i \, \mathrm{signal}_i(s, t)",
    )
