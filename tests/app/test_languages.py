"""The terminal in Russian: errors, help, the choice of language, and Windows' code pages."""

import ctypes
import errno
import io
import pickle
import plistlib
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from kit import run

import ifcplumb
from ifcplumb import outputs
from ifcplumb.baseline import read_baseline
from ifcplumb.code_pages import use_stand_ins
from ifcplumb.export.wording import catalogue
from ifcplumb.ifc_import import limits
from ifcplumb.language import run_language, system_language
from ifcplumb.project.loading import load_project

RUSSIAN = {"LANGUAGE": "ru", "LC_ALL": ""}
ENGLISH_WORD = re.compile(r"\b(the|is|an?|of|be|to|in|not|no|and|or|valid|invalid|usage|default|error)\b", re.I)


def refusal(action, *arguments):
    with pytest.raises(ifcplumb.InputError) as caught:
        action(*arguments)
    return caught.value


@pytest.mark.parametrize(
    ("text", "russian"),
    [
        ("[suply]", "строка 1: suply: неизвестный ключ. Возможно, имелось в виду «supply»"),
        ("velocity_m_s = 1", "Его место — в таблице [supply]."),
        ("[supply]\nvelocity_m_s = 9", "строка 2: supply.velocity_m_s: значение должно быть не больше 3, а задано 9."),
        ("[supply]\nvelocity_m_s = [1]", "должно быть числом"),
        ("[supply]\nvelocity_m_s = 1,5", "запишите число с точкой"),
        ("[supply]\nopen_heating = 'да'", "true или false"),
        ("[[consumers]]\nkind = 'office'", "не задано обязательное значение count."),
        ("[[consumers]]\nkind = 'office'\ncount = 0", "должно быть больше 0"),
        ("[[consumers]]\nkind = 1.5\ncount = 1", "должно быть текстом"),
        ("[[consumers]]\nkind = '{0} {x'\ncount = 1", "нет водопотребителя «{0} {x»."),
        ("[[boundaries]]\nelement = 'x'\nfixtures = 1.5", "должно быть целым числом"),
        ("[layout]\nrisers = [[1, 2, 3]]", "не больше 2 (сейчас 3)"),
        ("[layout]\nrisers = 1", "должно быть списком"),
        ("elements = 1", "должно быть таблицей"),
        ("[diameters]\nx = '{value}'", "«{value}» — не размер трубы"),
        ("[supply]\n[supply]", "ключ «supply» уже задан"),
        ("[supply", "ошибка в TOML: неожиданный"),
        ("два слова = 1", "ошибка в TOML"),
        ("alpha = 1.2.3", "неверная запись числа"),
        ('vocabulary = "C:\\words.csv"', "в тексте; путь пишется через /"),
    ],
)
def test_a_project_file_is_refused_in_russian(tmp_path, monkeypatch, text, russian):
    monkeypatch.chdir(tmp_path)
    path = Path("{file}.toml")
    path.write_text(text, encoding="utf-8")
    error = refusal(load_project, path)
    said = ifcplumb.describe(error, "ru")
    assert said.startswith("{file}.toml: ")
    assert russian in said
    assert not ENGLISH_WORD.search(said.partition("Допустимые значения")[0])
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.args, ifcplumb.describe(copy, "ru")) == (ifcplumb.describe(error), (str(error),), said)


@pytest.mark.parametrize(
    ("text", "russian"),
    [
        ("", "ожидается значение: строка 1, позиция 1."),
        ('{"a": 1 "b"', "ожидается разделитель"),
        ("[]", "верхний уровень: значение должно быть объектом с ключами."),
        ("{}", "format_version: нет обязательного поля."),
        ('{"format_version": 1, "findings": [{"rule": "", "severity": 1}]}', "'warning' или 'info'."),
    ],
)
def test_a_baseline_is_refused_in_russian(tmp_path, text, russian):
    (tmp_path / "results.json").write_text(text)
    assert russian in ifcplumb.describe(refusal(read_baseline, tmp_path), "ru")


def test_a_model_is_refused_in_russian(house, monkeypatch):
    house.write_bytes(b"PK and no more")
    assert ifcplumb.describe(refusal(ifcplumb.inspect, house), "ru").endswith("не найдено оглавление архива ZIP.")
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 1)
    error = refusal(ifcplumb.inspect, house)
    assert "the file is 0.0 GiB" in str(error)
    assert "файл занимает 0,0 ГиБ" in ifcplumb.describe(error, "ru")


@pytest.mark.parametrize(
    ("number", "windows_code", "english", "russian"),
    [
        (errno.ENOSPC, None, "No space left on device", "на диске нет места"),
        (errno.EACCES, 5, "Permission denied", "отказано в доступе"),
        (errno.EACCES, 32, "The file is in use by another program", "файл занят другой программой"),
        (9999, None, "as the system has it", "as the system has it"),
    ],
)
def test_the_system_s_cause_follows_the_run(tmp_path, number, windows_code, english, russian):
    def failing():
        cause = OSError(number, "as the system has it")
        cause.winerror = windows_code
        yield "half"
        raise cause

    error = refusal(outputs.write_all, tmp_path, {"a": failing()})
    assert str(error).endswith(f"cannot be written: {english}.")
    assert ifcplumb.describe(error, "ru").endswith(f"не удаётся записать: {russian}.")


@pytest.mark.parametrize("command", ["", "size", "check", "inspect", "init", "flows", "list", "sample"])
def test_help_is_russian_and_light(command):
    done = run(*command.split(), "--help", "--lang", "ru", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (done.returncode, done.stdout.split()[0]) == (0, "Использование:")
    assert "Показать эту справку" in done.stdout
    assert not ENGLISH_WORD.search(done.stdout)
    assert max(map(len, done.stdout.splitlines())) <= 80
    assert {"ifcopenshell", "numpy", "rich"}.isdisjoint(done.stderr.split())


@pytest.mark.parametrize(
    ("arguments", "english", "russian"),
    [
        ("", "Commands:", "Команды:"),
        ("size", "Missing argument 'MODEL...'.", "не указан аргумент «МОДЕЛЬ...»."),
        ("flows", "Missing option '--consumer'.", "не указан параметр --consumer."),
        ("sise", "No such command 'sise'.", "нет команды 'sise'."),
        ("size x --formts y", "No such option: --formts", "нет параметра --formts"),
        ("size x -o", "requires an argument", "после параметра '-o' нужно значение."),
        ("list rules --json=1", "does not take a value", "указывается без значения."),
        ("list rules {x}", "extra argument", "({x})"),
        ("list pumps", "no table 'pumps'", "Нет таблицы «pumps»."),
        ("sample --lang de", "no language 'de'", "Нет языка «de»."),
    ],
)
def test_a_wrong_command_line(arguments, english, russian):
    assert english in run(*arguments.split()).stderr
    done = run(*arguments.split(), env=RUSSIAN)
    assert (done.returncode, done.stdout) == (2, "")
    assert russian in done.stderr
    assert not ENGLISH_WORD.search(done.stderr)


def test_lang_may_come_before_the_command():
    assert "канализация  Труба чугунная" in run("--lang", "ru", "list", "materials").stdout
    assert "Труба" not in run("--lang", "ru", "list", "materials", "--lang=en", env=RUSSIAN).stdout
    assert run_language(["--lang", "en", "size", "--lang=RU", "--", "--lang", "en"]) == "ru"


def test_a_fractional_count_has_a_decimal_comma(house):
    (house.parent / "ifcplumb.toml").write_text('[[consumers]]\nkind = "office"\ncount = 10.5')
    assert "office=10,5" in run("check", house, "-o", house.parent / "out", "--formats", "json", env=RUSSIAN).stdout


@pytest.mark.parametrize(
    ("variables", "language"),
    [
        ("", "en"),
        ("LANG=ru_RU.UTF-8", "ru"),
        ("LANG=Russian_Russia.1251", "ru"),
        ("LANG=rue_UA", "en"),
        ("LANG=ru_RU LC_MESSAGES=en_GB", "en"),
        ("LANG=en_US LC_ALL= LC_MESSAGES=ru_KZ", "ru"),
        ("LANG=en_US LANGUAGE=ru:en", "ru"),
        ("LANG=ru_RU LANGUAGE=en:ru", "en"),
        ("LANG=kk_KZ LANGUAGE=kk:ru_RU:en", "ru"),
        ("LANG=ru_RU LANGUAGE=de", "ru"),
        ("LANG=ru_RU LANGUAGE=ru LC_ALL=C", "en"),
        ("LANG=C.UTF-8 LANGUAGE=ru", "ru"),
    ],
)
def test_the_locale_s_variables(variables, language):
    assert system_language(dict(pair.split("=") for pair in variables.split()), "linux") == language


@pytest.mark.parametrize(
    ("display", "region", "language"),
    [(0x419, 0x409, "ru"), (0x409, 0x419, "ru"), (0x819, 0x818, "ru"), (0x409, 0x407, "en")],
)
def test_windows_settings(monkeypatch, display, region, language):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: display, GetUserDefaultLCID=lambda: region)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    assert system_language({}, "win32") == system_language({"LANG": "C.UTF-8"}, "win32") == language
    assert system_language({"LANG": "en_US"}, "win32") == "en"


def test_macos_settings(tmp_path, monkeypatch):
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    assert system_language({}, "darwin") == "en"
    settings = tmp_path / "Library/Preferences/.GlobalPreferences.plist"
    settings.parent.mkdir(parents=True)
    settings.write_bytes(plistlib.dumps({"AppleLanguages": ["kk-KZ", "ru-KZ", "en"]}, fmt=plistlib.FMT_BINARY))
    assert system_language({"LC_CTYPE": "UTF-8"}, "darwin") == "ru"


def shown(text, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    use_stand_ins(stream)
    stream.write(text)
    stream.seek(0)
    return stream.read()


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp866", '"Ёрш" - 32x5,4; м3; q0·alpha <= 1; Kuche ?'),
        ("cp1251", "«Ёрш» — 32x5,4; м3; q0·alpha <= 1; Kuche ?"),
        ("cp1252", "«Ersh» — 32×5,4; m³; q0·alpha <= 1; Küche ?"),
    ],
)
def test_a_code_page_gets_stand_ins(encoding, expected):
    assert shown("«Ёрш» — 32×5,4; м³; q₀·α ≤ 1; Küche \udcff", encoding) == expected


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
def test_no_text_of_ours_becomes_a_question_mark(encoding):
    names = [row["name"] for table in ifcplumb.listing.TABLES for row in ifcplumb.list_rows(table, "ru")]
    signs = set("".join((*names, *catalogue("ru").values(), *catalogue("en").values()))) - {"?"}
    assert [sign for sign in signs if "?" in shown(sign, encoding)] == []
    env = RUSSIAN | {"PYTHONIOENCODING": encoding}
    assert "?" not in run("size", "--help", env=env).stdout + run("size", env=env).stderr
