"""Each relative link in the Markdown files leads to a file, and each anchor to a heading."""

import re
from collections import Counter
from urllib.parse import unquote

import pytest
from harness import ROOT

# Builds and deploy/ hold installed copies, and other people's pages.
PATTERNS = [
    "*.md",
    "deploy/*.md",
    *(f"{folder}/**/*.md" for folder in ["bench", "docs", "examples", "tests"]),
]
PAGES = sorted(page for pattern in PATTERNS for page in ROOT.glob(pattern))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """They are made as GitHub makes them, with a number after a heading that comes again."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{number}" if number else name for name in counts for number in range(counts[name])}


def leads_somewhere(page, link):
    path, _, anchor = unquote(link).partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or (target.suffix == ".md" and anchor in anchors(target)))


def broken_links(page):
    links = re.findall(r"\]\(([^)\s]*)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [link for link in links if not re.match(r"\w+:", link) and not leads_somewhere(page, link)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_the_readme_lists_every_page_of_the_manual():
    listed = set(re.findall(r"\]\(docs/([\w-]+\.md)\) \|", prose(ROOT / "README.md")))
    assert listed == {page.name for page in PAGES if page.parent == ROOT / "docs"}


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A sweep's `page`\n## Keys\n## Keys\n```sh\n# comment\n[code](none)\n```\n"
        "[a](#a-sweeps-page) [b](page.md#keys-1) [c](https://example.org) `[d](none)`\n"
        "[e](#keys-2) [f](#comment) ![g](lost.png) [`h`](lost.md#keys)\n"
    )
    assert broken_links(page) == ["#keys-2", "#comment", "lost.png", "lost.md#keys"]
