from dataclasses import replace

import pytest

from batchwright.solvers import catalogue, lines


@pytest.fixture
def lines_alone(monkeypatch):
    """`auto` is the line search and nothing else, so that no other method can cover for it."""
    method = replace(lines.METHODS[-1], name="auto", search=lines.search_line, refusal=lambda _: None, options=None)
    monkeypatch.setitem(catalogue.METHODS, "recipes", [method, *catalogue.METHODS["recipes"]])
