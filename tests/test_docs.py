"""The docs name what the code has."""

import json
import math
import re
import tomllib

import pytest
from typer.testing import CliRunner

from hydrocore.campaign import parse_campaign
from hydrocore.cli import app
from hydrocore.schema import TABLES
from tests.paths import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_toml_is_valid(page):
    links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    assert all(tomllib.loads(block) for block in blocks(page, "toml"))


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_list_of_methods_is_the_registrys():
    table = CliRunner().invoke(app, ["methods", "--markdown"]).output
    assert table in (DOCS / "methods.md").read_text("utf-8")


def test_every_table_is_listed():
    page = (DOCS / "tables.md").read_text("utf-8")
    assert [name for name in TABLES if f"| `{name}` |" not in page] == []


def test_every_limit_and_warning_of_the_suites_is_explained():
    docs = "".join(page.read_text("utf-8") for page in PAGES)
    for path in (ROOT / "expectations").glob("*.json"):
        suite = json.loads(path.read_bytes())
        warnings = [check for check in suite["expectations"] if check["severity"] == "warning"]
        names = [*suite["meta"]["limits"], *(check["meta"]["code"] for check in warnings)]
        assert [name for name in names if f"`{name}`" not in docs] == []


def test_the_first_campaign_file_is_whole():
    text = blocks(DOCS / "campaign-file.md", "toml")[0]
    assert parse_campaign(text, "docs", "example").step_up.method == "hutton"


def test_the_library_example_runs():
    names = {}
    exec(blocks(DOCS / "methods.md", "python")[0], names)
    prototype_reynolds = math.pi * 107.1 / 60 * 5.5**2 / 1.1386e-6
    gain = 0.08 * 0.7 * (1 - (7.7e6 / prototype_reynolds) ** 0.2)
    assert names["result"].efficiency == pytest.approx([0.88 + gain, 0.92 + gain], abs=1e-5)
