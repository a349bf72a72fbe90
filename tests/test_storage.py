import hashlib

import pytest

from pyjps._storage import read_json, write_json


def test_a_record_has_the_format_of_earlier_releases(tmp_path):
    content = b'{"settings": {"seed": 1}}'
    checksum = hashlib.sha256(content).hexdigest().encode()
    write_json(path := tmp_path / "record.json", {"settings": {"seed": 1}})
    assert path.read_bytes() == b'{"content": %s, "sha256": "%s"}' % (content, checksum)
    assert read_json(path) == {"settings": {"seed": 1}}


@pytest.mark.parametrize(
    "text",
    ["", "[", "null", '{"content": {"a": 1}, "sha256": ""}', '{"columns": [], "sha256": ""}'],
)
def test_a_damaged_file_or_another_format_reads_as_empty(tmp_path, text):
    path = tmp_path / "record.json"
    assert read_json(path) == {}
    path.write_text(text)
    assert read_json(path) == {}
