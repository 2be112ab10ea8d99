"""The `wearout` command: finds the subcommand, runs it, and turns whatever stops it into a message and a status."""

import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from wearout.cli.common import print_json
from wearout.cli.parser import Parser
from wearout.derivations.errors import InputError, WearoutError
from wearout.derivations.spelling import unknown

COMMANDS = {
    "list": "show the policies, laws, quantities and targets",
    "derive": "derive a policy's optimality condition and closed forms, and check them",
    "solve": "find when to replace, maintain or stop repairing, and what that saves",
    "eval": "compute a mean life, a renewal function, a chance of breakdowns or a mean downtime",
    "simulate": "run a policy event by event, beside the value of its formula",
    "verify": "check the equations of a paper, and find counterexamples to those that fail",
    "emit": "write a solver in NumPy, C, Rust or JavaScript for another project",
    "generate": "rewrite the checked-in kernels, or check that they are fresh",
}
"""Each is a module `<name>_command` with `configure(parser)` and `run(args) -> int`, imported only when named."""

BAD_INPUT = 2
UNDETERMINED = 3
# What a shell reports for a process that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141

_OVERVIEW = """\
usage: wearout COMMAND ... [--json]
       wearout --version

When to replace, maintain or stop repairing a machine: checked derivations and fast kernels.

commands:
{commands}

example:
  wearout solve age --law weibull shape=2.5 scale=1000 cp=1 cf=5

`wearout COMMAND --help` explains a command. Exit status: 0 done; 1 a claim is refuted, table rows
failed or the kernels are stale; 2 bad input; 3 the answer could not be determined."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. Under `python -X dev`, a fault shows its traceback."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the user's Greek letters
    try:
        status = _run_or_report(words)
        print(end="", flush=True)
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:
        _discard_output()
        print(f"wearout: error: cannot write the output: {error.strerror}", file=sys.stderr)
        return BAD_INPUT
    return status


def _run_or_report(words: list[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"wearout: warning: {message}", file=sys.stderr)
            return _run(words)
    except BrokenPipeError:
        raise
    except KeyboardInterrupt:
        message, status = "interrupted", INTERRUPTED
    except WearoutError as error:
        message, status = str(error), BAD_INPUT if isinstance(error, InputError) else UNDETERMINED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        message, status = f"{place}{error.strerror or error}", BAD_INPUT
    except MemoryError:
        message, status = "out of memory", UNDETERMINED
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        message = f"internal fault ({type(error).__name__}: {error}). Set PYTHONDEVMODE=1 to see where."
        status = UNDETERMINED
    print(f"wearout: error: {message}", file=sys.stderr)
    if "--json" in words:
        print_json({"error": message, "status": status})
    return status


def _run(words: list[str]) -> int:
    if words[:1] == ["--json"]:
        words = [*(words[1:2] or ["--help"]), "--json", *words[2:]]
    name, *rest = words or ["--help"]
    if name == "help":
        name, rest = next((word for word in rest if word != "--json"), "--help"), ["--help"]
    if name in ("-h", "--help"):
        print(_OVERVIEW.format(commands="\n".join(f"  {command:9} {job}" for command, job in COMMANDS.items())))
        return 0
    if name == "--version":
        _print_version("--json" in rest)
        return 0
    if name not in COMMANDS:
        raise InputError(unknown("command", name, COMMANDS))
    command = importlib.import_module(f"wearout.cli.{name}_command")
    parser = Parser(f"wearout {name}", COMMANDS[name])
    command.configure(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object, with null for infinity")
    if "-h" in rest or "--help" in rest:
        print(parser.format_help(), end="")
        return 0
    status: int = command.run(parser.read(rest))
    return status


def _print_version(as_json: bool) -> None:
    from importlib.metadata import version  # slow to import

    if as_json:
        print_json({"version": version("wearout")})
    else:
        print(f"wearout {version('wearout')}")


def _discard_output() -> None:
    """Python flushes standard output again as it exits, and would print a traceback."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
