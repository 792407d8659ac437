import json

import pytest

import ifcplumb
from ifcplumb.export.json_results import json_chunks, plain
from ifcplumb.export.wording import Wording


@pytest.mark.parametrize("language", ["en", "ru"])
def test_each_row_is_as_the_json_module_writes_it(tmp_path, language):
    results, wording = ifcplumb.size(ifcplumb.sample("house", tmp_path)), Wording(language)
    text, expected = "".join(json_chunks(results, wording)), plain(results, wording)
    assert json.loads(text) == expected
    rows = [row for value in expected.values() if isinstance(value, list) for row in value]
    written = [line.strip().removesuffix(",") for line in text.splitlines() if line.startswith("    ")]
    assert written == [json.dumps(row, ensure_ascii=False) for row in rows] != []
