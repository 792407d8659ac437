"""Every English text of an error or of the help has its Russian, and the catalogue holds nothing else."""

import ast
import re
from pathlib import Path
from string import Formatter

import typer

import ifcplumb
from ifcplumb.cli import app
from ifcplumb.export.error_text import translations
from ifcplumb.export.library_texts import TEMPLATES

ROOT = Path(__file__).parents[2]
FOLDERS = ("app", "calc", "export", "ifc_import", "sample_models", "topology")
TAKE_A_TEMPLATE = ("InputError", "BadValueError", "Text")
# They pass a template on, and write none.
FORWARDERS = ("topology/errors.py", "export/library_texts.py")
RUSSIAN = translations("ru")


def calls():
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        name, source = path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8")
        # Other libraries have a Text too.
        ours = [
            one
            for one in TAKE_A_TEMPLATE
            if one != "Text" or name == "topology/errors.py" or re.search(r"errors import .*\bText\b", source)
        ]
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ours:
                yield name, node


def fields(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def has_words(template):
    return any(sign.isalpha() for literal, *_ in Formatter().parse(template) for sign in literal)


def help_texts():
    program = typer.main.get_command(app)
    for command in (program, *program.commands.values()):
        yield command.help
        for parameter in command.get_params(typer.Context(command)):
            yield parameter.help or ""
            if (parameter.metavar or "").isupper():
                yield parameter.metavar


def test_a_template_is_a_literal_whose_fields_are_all_given():
    wrong = [
        f"{name}:{call.lineno}"
        for name, call in calls()
        if name not in FORWARDERS
        and not (
            len(call.args) == 1
            and isinstance(call.args[0], ast.Constant)
            and {field for field, _ in fields(call.args[0].value)} == {keyword.arg for keyword in call.keywords}
        )
    ]
    assert wrong == []


def test_the_catalogue_holds_every_text_and_no_other():
    raised = [call.args[0].value for _, call in calls() if call.args and isinstance(call.args[0], ast.Constant)]
    used = set(filter(has_words, (*raised, *TEMPLATES, *help_texts())))
    assert len(raised) > 100
    assert sorted(used - set(RUSSIAN)) == []
    assert sorted(set(RUSSIAN) - used) == []


def test_a_translation_is_russian_and_has_the_same_fields():
    for english, russian in RUSSIAN.items():
        assert re.search("[а-яё]", russian, re.IGNORECASE), english
        if english in TEMPLATES:
            # A library's details are English that only repeats the cause.
            assert fields(russian) == fields(english) - {("detail", "")}, english
        else:
            assert fields(russian) == fields(english), english
        # Whether a sentence needs a full stop after it is judged by the English.
        assert russian.endswith((".", "?")) == english.endswith((".", "?")), english


def test_every_kind_of_row_in_a_list_has_a_word():
    kinds = {row["use"] for row in ifcplumb.list_rows("materials")}
    assert kinds | {row["status"] for row in ifcplumb.list_rows("clauses")} <= set(RUSSIAN)
