import pytest

from batchwright import BadInput, load
from batchwright.formats.json_documents import read_json
from batchwright.model import limits


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_reads_every_unicode_encoding(encoding):
    assert read_json('{"name": "Sanmartí"}'.encode(encoding)) == {"name": "Sanmartí"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{\n "units": [\n  {"name": "R1"},\n ]\n}', "broken JSON: a comma may not come before ]"),
        (b'{\n "a": 1\n "b": 2}', "line 3, column 2: broken JSON"),
        (b'{"units": [', "the document ends too early"),
        (b" \n", "the document is empty"),
        (b'{"name": "dry", "transfer": 1, "transfer": 2}', 'in "dry": the key "transfer" is given twice'),
        ('{\n"name": "Sanmartí"}'.encode("cp1252"), "line 2: this is not Unicode text"),
        (b"[" * 17 + b"]" * 17, "nested deeper than the limit of 16"),
        (b"[" * 100_000, "nested deeper than the limit of 16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refuses_with_place_and_cause(content, message):
    with pytest.raises(BadInput) as refusal:
        read_json(content)
    assert message in str(refusal.value)


def test_refuses_an_oversized_file(tmp_path):
    path = tmp_path / "huge.json"
    with path.open("wb") as file:
        file.truncate(2 * limits.DOCUMENT_BYTES)
    with pytest.raises(BadInput, match="larger than the limit of 64 MB"):
        load(path)


def test_a_number_of_thousands_of_digits_is_refused_at_its_place(tmp_path):
    path = tmp_path / "long.json"
    path.write_text('{"units": [], "products": [], "orders": [], "changeovers": [{"time": ' + "9" * 5000 + "}]}")
    with pytest.raises(BadInput, match=r"changeovers\[0\].time: must be a finite number"):
        load(path)
