import pytest

from batchwright import load
from batchwright.model.faults import BadInput
from tests.support.cases import SHARED, needs_shared

FLOW = "3 2\n1 2 3\n4 5 6\n"
PUBLISHED_FLOW = "number of jobs, number of machines, seed :\n 3 2 873654221 20 19\nprocessing times :\n 1 2 3\n 4 5 6"


@pytest.fixture
def read(tmp_path):
    def read(text, name="shop.txt", encoding="utf-8", **more):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return load(tmp_path / name, **more)

    return read


def times(problem):
    return [[task.units for task in product.tasks] for product in problem.products]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [FLOW, FLOW.replace("\n", "\r\n\r\n").replace(" ", "\t"), PUBLISHED_FLOW])
def test_taillard(read, text, encoding):
    problem = read(text, encoding=encoding)
    assert times(problem) == [[{"M1": 1}, {"M2": 4}], [{"M1": 2}, {"M2": 5}], [{"M1": 3}, {"M2": 6}]]
    assert (problem.name, problem.storage, problem.overtaking) == ("shop", "UIS", False)


def test_storage_replaces_the_default(read):
    problem = read(FLOW, storage="ZW")
    assert (problem.storage, problem.overtaking) == ("ZW", True)


def test_or_library(read):
    problem = read("# a comment\ninstance two\n2 2\n0 3 1 4\n1 5 0 6\n")
    assert times(problem) == [[{"M1": 3}, {"M2": 4}], [{"M2": 5}, {"M1": 6}]]
    assert problem.overtaking


def test_flexible_job_shop(read):
    problem = read("2 2 1.5\n2 2 1 3 2 4 1 2 5\n1 1 1 6\n", "shop.FJS")
    assert times(problem) == [[{"M1": 3, "M2": 4}, {"M2": 5}], [{"M1": 6}]]


def test_json_under_another_name_is_json(read):
    assert read(' {"units": [], "products": [], "orders": []}').products == []


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "hello", "neither a JSON document nor"),
        ("a.txt", "3\n1 2 3", "line 1: the first numbers"),
        ("a.txt", "3 2\n1 2 3\n", "line 1: this calls for 2 lines"),
        ("a.txt", "3 2\n1 2 3\n4 5\n", "line 3: a machine needs 3 times"),
        ("a.txt", "3 2\n1 2 3\n4 -5 6\n", 'line 3: "-5" is not a number'),
        ("a.txt", "3 2\n1 2 3\n4 0 6\n", "line 3: a processing time must be above 0"),
        ("a.txt", "9999999 2\n", "line 1: the number of jobs must be"),
        ("a.txt", "2 2\n1 3 2 4\n1 5 0 6\n", "line 2: a machine must be a whole number from 0 to 1"),
        ("a.txt", "3 2\n0 3 1 4\n0 3 1 4\n1 5\n", "line 4: a job needs 2 pairs"),
        ("a.fjs", "1 2\n2 1 1 3\n", "line 2: the line ends before"),
        ("a.fjs", "1 2\n1 1 1 3 7\n", "line 2: the line goes on"),
        ("a.fjs", "1 2\n1 2 1 3 1 4\n", "line 2: operation 1 names machine 1 twice"),
    ],
)
def test_a_bad_file_names_the_line_and_the_cause(read, name, text, message):
    with pytest.raises(BadInput, match=message):
        read(text, name)


@needs_shared
@pytest.mark.parametrize(
    ("name", "operations"), [("taillard/ta021.txt", 400), ("jobshop/la01.txt", 50), ("fjsp/mk01.fjs", 55)]
)
def test_the_public_instances(name, operations):
    assert sum(len(product.tasks) for product in load(SHARED / "benchmarks" / name).products) == operations
