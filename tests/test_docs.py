"""The docs say what the code does."""

import re
import tomllib

import pytest

from docs.generate import refreshed
from epidash import validation
from epidash.models.registry import NAMES
from tests.servers import ROOT


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


@pytest.mark.parametrize("path", [*(f"docs/models/{name}.md" for name in NAMES), "docs/api.md"])
def test_generated_blocks_are_current(path):
    assert "<!-- end -->" in read(path) and refreshed(read(path)) == read(path), "Run `make docs`."


def test_every_published_number_agrees_or_has_its_reason_and_is_in_the_docs(monkeypatch, tmp_path):
    monkeypatch.setenv("EPIDASH_DATA_DIR", str(tmp_path))
    sections = {title: rows for title, rows in validation.sections().items() if rows}
    assert len(sections) == 5
    assert [row for rows in sections.values() for row in rows if not row.explained] == []
    assert validation.to_markdown(sections) in read("docs/validation.md"), "Run `make docs`."


def test_every_setting_is_listed():
    settings = set(re.findall(r'"(EPIDASH_\w+|PORT)"', read("epidash/settings.py")))
    assert settings == set(re.findall(r"^\| `(EPIDASH_\w+|PORT)`", read("docs/hosting.md"), re.MULTILINE))


def test_links_between_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_requirements_pin_every_dependency():
    pinned = set(re.findall(r"^([\w-]+)==", read("requirements.txt"), re.MULTILINE))
    assert pinned >= {
        re.match(r"[\w-]+", line)[0] for line in tomllib.loads(read("pyproject.toml"))["project"]["dependencies"]
    }
