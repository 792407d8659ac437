"""Which language the user reads."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

_SPOKEN = ("en", "ru")
_WINDOWS_RUSSIAN = 0x19
_WINDOWS_PRIMARY_LANGUAGE = 0x3FF


def run_language(arguments: Sequence[str]) -> str:
    """Looks ahead for `--lang`: help and usage errors are worded before the arguments are parsed."""
    options = list(arguments[: arguments.index("--")] if "--" in arguments else arguments)
    asked = ""
    for option, following in zip(options, [*options[1:], ""], strict=False):
        name, sign, value = option.partition("=")
        if name == "--lang":
            asked = (value if sign else following).strip().casefold()
    return asked if asked in _SPOKEN else system_language()


def system_language(environment: Mapping[str, str] = os.environ, platform: str = sys.platform) -> str:
    """By gettext's variables, and by the system's own settings where those name no language."""
    if environment.get("LC_ALL") in ("C", "POSIX"):
        return "en"  # how a script asks for untranslated output
    if preferred := _first_spoken(environment.get("LANGUAGE", "").split(":")):
        return preferred
    locale = next(filter(None, map(environment.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "C")
    if _code(locale) not in ("c", "posix", "utf"):
        return _first_spoken([locale]) or "en"
    if platform == "win32":
        # An English Windows with Russian regional settings is usual in design offices.
        return "ru" if _WINDOWS_RUSSIAN in _windows_languages() else "en"
    return _first_spoken(_macos_languages() if platform == "darwin" else []) or "en"


def _code(locale: str) -> str:
    """Of ru, ru_RU.UTF-8, ru-KZ or Russian_Russia.1251."""
    name = re.split(r"[-_.@]", locale.strip().casefold())[0]
    return {"russian": "ru", "english": "en"}.get(name, name)


def _first_spoken(locales: Sequence[str]) -> str | None:
    return next((code for code in map(_code, locales) if code in _SPOKEN), None)


def _windows_languages() -> list[int]:
    """That of the display, and that of the regional format."""
    import ctypes

    kernel = getattr(ctypes, "windll").kernel32  # noqa: B009 (type checkers know it only on Windows)
    return [one & _WINDOWS_PRIMARY_LANGUAGE for one in (kernel.GetUserDefaultUILanguage(), kernel.GetUserDefaultLCID())]


def _macos_languages() -> list[str]:
    """Terminal sets LANG, but a program that is started from the Finder gets none."""
    import plistlib
    from xml.parsers.expat import ExpatError

    try:
        settings = plistlib.loads((Path.home() / "Library/Preferences/.GlobalPreferences.plist").read_bytes())
    except (OSError, RuntimeError, ValueError, ExpatError):
        return []
    return [str(name) for name in settings.get("AppleLanguages", ())]
