"""The lexical pieces of a STEP file, for the code that scans one without parsing it."""

# \S\ takes the next character whatever it is, an apostrophe too.
STRING = rb"'(?:[^'\\]++|''|\\\\|\\S\\[^\r\n]|\\)*+'"
COMMENT = rb"/\*.*?\*/"


def escape_wide(text: str) -> str:
    r"""Characters outside printable ASCII as STEP directives: \X2\, which every viewer reads, wherever it serves."""
    if all(ord(character) <= 0xFFFF for character in text):
        return "\\X2\\" + "".join(f"{ord(character):04X}" for character in text) + "\\X0\\"
    if len(text) == 1:
        return f"\\X4\\{ord(text):08X}\\X0\\"
    return "".join(escape_wide(character) for character in text)
