"""The examples in the manual, the README and the package's docstring."""

import doctest
import re
from pathlib import Path

import pytest

import subrosa

REPOSITORY = Path(__file__).resolve().parents[3]
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_a_pages_examples_run_and_print_what_it_shows(page):
    blocks = BLOCK.findall((REPOSITORY / page).read_text(encoding="utf-8"))
    if not blocks:
        pytest.skip("the page has no Python")
    names = {"__name__": "example"}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
            continue
        session = doctest.DocTestParser().get_doctest(code, names, page, page, 0)
        result = doctest.DocTestRunner().run(session, clear_globs=False)
        assert result.attempted and not result.failed
        names = session.globs


def test_the_packages_docstring():
    result = doctest.testmod(subrosa)
    assert result.attempted and not result.failed
