"""Every command and snippet of the README and the docs runs, and every link leads somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import planner

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These install or run the suite itself; CI runs the first, and the launchers share their set-up.
NOT_RUN_HERE = ("scripts/test", "scripts/benchmark", "pip install")

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_page_runs(page, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for language, text in blocks(page):
        assert language in ("sh", "python", "text")
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        for line in text.replace("\\\n", " ").splitlines() if language == "sh" else ():
            if line.strip() and not line.startswith(NOT_RUN_HERE):
                command, *arguments = shlex.split(line, comments=True)
                assert command in ("planner", "scripts/planner"), line
                code, out, errors = run(*arguments)
                assert code == 0, f"{line}\n{errors}"
                assert out or errors or "-o" in arguments, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_exist(page):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    for path in re.findall(r"`((?:planner|scripts|tests|data)/[\w./-]+)`", text):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page_and_the_docs_name_the_whole_api():
    readme, *docs = (page.read_text(encoding="utf-8") for page in PAGES)
    assert all(f"docs/{page.name}" in readme for page in PAGES[1:])
    for name in planner.__all__:
        assert getattr(planner, name) and re.search(rf"(planner\.|`){name}\b", "".join(docs)), name


def test_the_untidy_book_of_the_manual_reads_as_a_tidy_one(reduce_text):
    tidy = """eye height: 2 m
index correction: -1.5'
latitude: 20
longitude: -23
course: 200.8
speed: 5.42 kn
time,body,limb,altitude
2017-07-06 12:20:22,Sun,lower,72 00.2
2017-07-06 19:49:38,Moon,upper,19 50.3
2017-07-06 20:55:33,Vega,,32 34.0
"""
    untidy = blocks(ROOT / "docs/files.md")[0][1]
    assert reduce_text(untidy).solution == reduce_text(tidy).solution
