"""What every page starts with: the open project and corpus, the sidebar, and error handling."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import streamlit as st

from bilex_core.errors import BilexError
from bilex_core.project import jobs, places
from bilex_core.project.plans import Plan
from bilex_core.project.runs import MatchRun, Runs, TopicRun
from bilex_core.project.sample import open_sample
from bilex_core.project.store import CorpusInfo, Project
from bilex_core.ui.charts.base import SOURCE, bars
from bilex_core.ui.escaping import markdown
from bilex_core.ui.job_panel import job_panel
from bilex_core.ui.navigation import PAGES, leave_if_asked, link

_STYLE = """<style>
[data-testid="stMainBlockContainer"] {padding: 3rem 2.5rem 4rem}
[data-testid="stMetricValue"] {font-size: 1.6rem}
h1 {font-size: 2rem !important; padding: 0 0 1.25rem !important}
h3 {font-size: 1.25rem !important}
</style>"""


@dataclass
class Workspace:
    """Built afresh for each run of a page, so it is never stale for long."""

    project: Project
    corpus: CorpusInfo
    job: jobs.Job | None

    @property
    def runs(self) -> Runs:
        return Runs(self.project)

    @cached_property
    def topic_runs(self) -> list[TopicRun]:
        return self.runs.topic_runs(self.corpus.id)

    @cached_property
    def match_runs(self) -> list[MatchRun]:
        return self.runs.match_runs(self.corpus.id)

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.state == "running"

    def key(self, *parts: object) -> str:
        """A widget key that no other corpus or project shares."""
        return "-".join(map(str, (*parts, self.corpus.id, hash(self.project.folder))))

    def start(self, plan: Plan) -> None:
        jobs.start(self.project, self.corpus.id, plan)
        st.rerun()


@contextmanager
def guarded() -> Iterator[None]:
    """Show bad input as a message where it happened, and carry on with the page."""
    try:
        yield
    except BilexError as error:
        st.error(markdown(error), icon=":material/error:")


def flash(message: str) -> None:
    """Confirm an action after the next rerun, in a toast, so that nothing on the page moves."""
    st.session_state["flash"] = message


def open_project(folder: Path) -> None:
    project = Project(folder)
    places.remember(project.folder)
    st.session_state["project"] = project.folder
    st.session_state.pop("corpus", None)


def open_corpus(project: Project, corpus: int) -> None:
    project.open_corpus(corpus)
    st.session_state["corpus"] = corpus


@st.cache_resource(show_spinner=False)
def _load_plotly() -> None:
    """Plotly imports most of itself on first use. Pay for that at start, not on a click."""
    bars(["a"], [("", [1], SOURCE)], "").add_scatter(marker_size=1, line_width=1).to_json()


def _project_menu(current: Path) -> None:
    folders = list(dict.fromkeys([current, *places.known_projects()]))
    names = [folder.name for folder in folders]
    chosen = st.selectbox(
        "Project",
        folders,
        format_func=lambda folder: folder.name if names.count(folder.name) == 1 else str(folder),
        key=f"project-{current}",
    )
    with st.popover("New or other project", width="stretch"), st.form("new-project", border=False):
        name = st.text_input("A name, or the path of a project folder")
        opening = st.form_submit_button("Open project")
        if opening or chosen != current:
            with guarded():
                open_project(places.project_folder(name) if opening else chosen)
                st.rerun()


def _corpus_menu(project: Project) -> CorpusInfo:
    if not project.corpora():
        open_sample(project)
    corpora = {info.id: info for info in project.corpora()}
    if st.session_state.get("corpus") not in corpora:
        st.session_state["corpus"] = next(iter(corpora))
    current, numbers = st.session_state["corpus"], sorted(corpora)
    chosen = st.selectbox(
        "Corpus",
        numbers,
        index=numbers.index(current),
        format_func=lambda number: corpora[number].name,
        key=f"corpus-{project.folder}-{current}-{numbers}",
    )
    if chosen != current:
        open_corpus(project, chosen)
        st.rerun()
    return corpora[chosen]


@contextmanager
def page(name: str, title: str | None = None) -> Iterator[Workspace]:
    """The frame of a page. It does not depend on app.py, which a direct link can bypass."""
    leave_if_asked()
    st.set_page_config(page_title=f"{PAGES[name].title} · Bilex", layout="wide", page_icon="🔤")
    st.html(_STYLE)
    _load_plotly()
    st.title(title or PAGES[name].title, anchor=False)
    if "project" not in st.session_state:
        st.session_state["project"] = places.starting_project().resolve()
    folder = st.session_state["project"]
    try:
        with st.sidebar:
            for other in PAGES:
                link(other)
            st.divider()
            _project_menu(folder)
            project = Project(folder)
            corpus = _corpus_menu(project)
        job = jobs.latest(project, corpus.id)
    except BilexError as error:
        st.error(markdown(error), icon=":material/error:")
        st.stop()
    if message := st.session_state.pop("flash", None):
        st.toast(markdown(message), icon=":material/check:")
    with st.container():  # always there, so that what follows keeps its place and its state
        job_panel(project, corpus.id, job)
    with guarded():
        yield Workspace(project, corpus, job)
