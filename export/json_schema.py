"""The JSON Schema of `results.json`, derived from the result classes."""

import json
from typing import Any

from pydantic import TypeAdapter

from ifcplumb.calc import pressure_results, results, supply_results
from ifcplumb.calc.rain import results as rain_results
from ifcplumb.export.json_results import published_fields


def results_schema() -> str:
    schema: dict[str, Any] = TypeAdapter(results.Results).json_schema()
    schema["$defs"]["Message"] = {"type": "string", "description": "Text in the language of the run."}
    classes = vars(results) | vars(pressure_results) | vars(supply_results) | vars(rain_results)
    for name, definition in (("Results", schema), *schema["$defs"].items()):
        if "properties" in definition:
            kept = published_fields(classes[name])
            definition["properties"] = {
                key: {
                    word: value
                    for word, value in definition["properties"][key].items()
                    if word not in ("title", "default")
                }
                for key in kept
            }
            definition["required"] = list(kept)
    whole = {"$schema": "https://json-schema.org/draft/2020-12/schema", **dict(reversed(schema.items()))}
    return json.dumps(whole, indent=2, ensure_ascii=False) + "\n"
