"""`verify`: which claims of a paper hold."""

import math
import os
from collections.abc import Callable, Iterable

from wearout.derivations.claims.pool import decide_all
from wearout.derivations.claims.reading import read_ledger
from wearout.derivations.claims.worker import Task
from wearout.derivations.errors import InputError
from wearout.derivations.ledgers import EFFORT, SOURCES, ledger, ledger_text
from wearout.derivations.spelling import unknown
from wearout.derivations.textfiles import read_text
from wearout.reports.results import Section, Verification, checked_claim

Source = str | os.PathLike[str]

_EFFORT_ON_NEW_CLAIMS = 1.5


def verify(
    *sources: Source | Iterable[Source], timeout: float = 60, progress: Callable[[int, int], None] | None = None
) -> Verification:
    """Check the claims in TOML files, or in the ledgers "nakagawa", "braglia", "beichelt" and "notes".

    No source means all four ledgers. A claim that takes more than `timeout` seconds of processor time is undecided.
    `progress` is called with the number of claims that are done and the number of all.
    """
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
    texts = dict(map(_load, _flattened(sources) or SOURCES))
    read = {name: ledger(name) if name in SOURCES else read_ledger(text, name) for name, text in texts.items()}
    tasks = [
        Task(texts[name], place, EFFORT if name in SOURCES else _EFFORT_ON_NEW_CLAIMS)
        for name, each in read.items()
        for place in range(len(each.claims))
    ]
    found = {}
    if progress:
        progress(0, len(tasks))
    for index, outcome in decide_all(tasks, timeout):
        found[index] = outcome
        if progress:
            progress(len(found), len(tasks))
    outcomes = (found[index] for index in range(len(tasks)))
    return Verification(
        [
            Section(name, each, [checked_claim(name, claim, next(outcomes)) for claim in each.claims])
            for name, each in read.items()
        ]
    )


def _flattened(sources: Iterable[object]) -> list[Source]:
    flat: list[Source] = []
    for source in sources:
        if isinstance(source, str | os.PathLike):
            flat.append(source)
        elif isinstance(source, Iterable) and not isinstance(source, bytes | dict):
            flat += _flattened(source)
        else:
            raise InputError(f"a source is a ledger's name or a file's path, not {type(source).__name__}")
    return flat


def _load(source: Source) -> tuple[str, str]:
    name = os.fspath(source)
    if isinstance(source, str) and name.lower() in SOURCES:
        return name.lower(), ledger_text(name.lower())
    if name.isidentifier() and not os.path.exists(name):
        raise InputError(f"{unknown('source', name, SOURCES)} For your own claims, give the path of a TOML file.")
    return os.path.join(os.curdir, name) if name in SOURCES else name, read_text(name)
