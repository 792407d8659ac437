"""The JSON Schema of `results.json`, derived from the result classes."""

import json
import sys
from typing import Any

from pydantic import TypeAdapter

from ifcplumb.calc import drainage_results, pressure_results, results, supply_results
from ifcplumb.calc.outdoors import results as outdoor_results
from ifcplumb.calc.rain import results as rain_results
from ifcplumb.export.json_results import key_of, published_fields


def results_schema(kind: type = results.Results) -> str:
    schema: dict[str, Any] = TypeAdapter(kind).json_schema()
    schema["$defs"]["Message"] = {"type": "string", "description": "Text in the language of the run."}
    classes = vars(results) | vars(drainage_results) | vars(pressure_results) | vars(supply_results)
    classes |= vars(rain_results) | vars(outdoor_results) | vars(sys.modules[kind.__module__])
    for name, definition in ((kind.__name__, schema), *schema["$defs"].items()):
        if "properties" in definition:
            kept = published_fields(classes[name])
            definition["properties"] = {
                key_of(key): {
                    word: value
                    for word, value in definition["properties"][key].items()
                    if word not in ("title", "default")
                }
                for key in kept
            }
            definition["required"] = list(map(key_of, kept))
    whole = {"$schema": "https://json-schema.org/draft/2020-12/schema", **dict(reversed(schema.items()))}
    return json.dumps(whole, indent=2, ensure_ascii=False) + "\n"
