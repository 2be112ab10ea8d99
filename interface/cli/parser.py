"""An argument parser that takes words and options in any order, and values that start with a minus."""

import argparse
from typing import NoReturn

from wearout.derivations.errors import InputError
from wearout.derivations.spelling import unknown


class Parser(argparse.ArgumentParser):
    """One command's parser. It raises InputError where argparse would exit."""

    def __init__(self, prog: str, summary: str) -> None:
        super().__init__(
            prog,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or a new option would break a script that abbreviates an old one
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")

    def read(self, words: list[str]) -> argparse.Namespace:
        return self.parse_intermixed_args(self._attach_values(words))

    def _attach_values(self, words: list[str]) -> list[str]:
        """Join each option to its value, or argparse would take `-log(t)` for another option."""
        options = self._option_string_actions
        attached: list[str] = []
        given: set[argparse.Action] = set()
        pending = words[::-1]
        while pending:
            word = pending.pop()
            if word == "--":
                return [*attached, word, *pending[::-1]]
            option, equals, value = word.partition("=")
            action = options.get(option)
            if action is None and word.startswith("--"):
                self._refuse_option(option)
            if action is not None and action.nargs is None:
                if not equals and pending and pending[-1].partition("=")[0] not in options:
                    value = pending.pop()
                if value in ("", "--"):
                    self.error(f"{option} needs a value")
                if action in given and isinstance(action, argparse._StoreAction):
                    raise InputError(f"{option} is given twice. Keep one.")
                given.add(action)
                word = f"{option}={value}"
            attached.append(word)
        return attached

    def _refuse_option(self, option: str) -> NoReturn:
        message = unknown("option", option, (known for known in self._option_string_actions if known.startswith("--")))
        if any(action.dest == "parameters" for action in self._actions):
            message += " A parameter is written name=value."
        raise InputError(message)
