"""What other libraries say of bad input. They have no translations, so their English is matched to a template."""

import re
from functools import cache

from ifcplumb.topology.errors import LibraryText, Text

# The first that matches is taken. A field named `inner` is itself a library's text; any other is kept as it is.
TEMPLATES = (
    # typer and click
    "{inner}. Did you mean {names}?",
    "{inner} (Possible options: {names})",
    "No such command {name}.",
    "No such command {name}",
    "No such option: {name}",
    "Option {name} requires an argument.",
    "Option {name} does not take a value.",
    "Got unexpected extra argument(s) ({arguments})",
    "Got unexpected extra argument ({arguments})",
    "Got unexpected extra arguments ({arguments})",
    # pydantic
    "Input should be {inner}",
    "must be {inner}",
    "greater than or equal to {limit}",
    "greater than {limit}",
    "less than or equal to {limit}",
    "less than {limit}",
    "a finite number",
    "a valid boolean{detail}",
    "a valid dictionary{detail}",
    "a valid integer{detail}",
    "a valid list",
    "a valid number{detail}",
    "a valid string{detail}",
    "a valid table",
    "a valid tuple",
    "'{choices}' or '{last}'",
    "Field required",
    "String should have at least 1 character",
    "Tuple should have at most {limit} items after validation, not {count}",
    # tomlkit
    "Control characters (codes less than 0x1f and 0x7f) are not allowed in {detail}, use {code} instead",
    "Empty key",
    "Empty table name",
    "Invalid character {character} in string",
    "Invalid date",
    "Invalid datetime",
    'Invalid key "{key}"',
    "Invalid number",
    'Invalid table name "{name}"',
    "Invalid time",
    "Invalid unicode value",
    'Key "{key}" already exists.',
    "Redefinition of an existing table",
    "TOML {detail} nested more than {limit} levels deep",
    "Unexpected character: {character}",
    "Unexpected end of file",
    # json
    "{inner}: line {line} column {column} (char {detail})",
    "Expecting property name enclosed in double quotes",
    "Expecting value",
    "Expecting {character} delimiter",
    "Extra data",
    "Illegal trailing comma before end of {detail}",
    "Invalid \\escape",
    "Invalid control character at",
    "Unterminated string starting at",
    "maximum recursion depth exceeded{detail}",
    # ifcopenshell
    "token {token}",
    # zipfile and zlib
    "Bad CRC-32 for file {name}",
    "Bad magic number for {detail}",
    "Error {code} while decompressing data{detail}",
    "File is not a zip file",
    "File {detail} is encrypted, password required for extraction",
    "That compression method is not supported",
)
# Only so much of a user's text is echoed, and a longer one would make the patterns crawl.
_LONGEST = 2000


def recognised(said: str) -> Text | None:
    for template in TEMPLATES:
        if len(said) <= _LONGEST and (found := _pattern(template).fullmatch(said)):
            fields = found.groupdict()
            if "inner" in fields:
                fields["inner"] = LibraryText(fields["inner"])
            return Text(template, **fields)
    return None


@cache
def _pattern(template: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*)", re.escape(template)), re.DOTALL)
