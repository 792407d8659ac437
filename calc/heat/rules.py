"""The rules of a heat network's calculation. Those of its route are in `route`."""

RULE_CLAUSES = {
    "scope": "1.1",
    "model": "1.1",
    "reserve": "3.1",
    "pipe-size": "5.8",
    "steam-pressure": "5.8",
    "condensate-pressure": "3.15",
    "boiling": "5.12",
    "emptying": "5.13",
    "overpressure": "5.11",
    "available-head": "5.24",
    "pump-duty": "5.18",
    "compensator": "7.31",
    "laying": "13.7",
    "heater": "11.9",
    "water-treatment": "app 21",
}
