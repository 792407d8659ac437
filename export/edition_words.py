"""Gives results their edition's own sentences, where the usual ones name the tables of another.

The catalogue holds such a sentence under the usual key, `@` and the edition's id.
"""

from dataclasses import replace

from ifcplumb.calc.results import Finding, Results
from ifcplumb.export.wording import catalogue, own_keys
from ifcplumb.topology.message import Message


def in_words_of(code: str, message: Message) -> Message:
    def inner(value: object) -> object:
        return in_words_of(code, value) if isinstance(value, Message) else value

    key = f"{message.key}@{code}" if f"{message.key}@{code}" in catalogue("en") else message.key
    values = tuple((name, inner(value)) for name, value in message.values)
    return Message(key, values, tuple(in_words_of(code, one) for one in message.then))


def reworded(results: Results) -> Results:
    code = results.code
    if not own_keys(code):
        return results

    def finding(one: Finding) -> Finding:
        return replace(one, message=in_words_of(code, one.message), remedy=in_words_of(code, one.remedy))

    return replace(
        results,
        assumptions=tuple(replace(one, reason=in_words_of(code, one.reason)) for one in results.assumptions),
        findings=tuple(map(finding, results.findings)),
        waived=tuple(map(finding, results.waived)),
        not_checked=tuple(replace(one, reason=in_words_of(code, one.reason)) for one in results.not_checked),
        pipes=tuple(replace(one, reason=in_words_of(code, one.reason)) if one.reason else one for one in results.pipes),
        supplies=tuple(replace(one, note=in_words_of(code, one.note)) if one.note else one for one in results.supplies),
        fire=replace(results.fire, reason=in_words_of(code, results.fire.reason)),
    )
