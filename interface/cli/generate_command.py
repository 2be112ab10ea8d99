"""`wearout generate`: rewrite the checked-in kernels, or check that they are fresh."""

import argparse
import sys
from pathlib import Path

from wearout.cli.common import print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--check", action="store_true", help="write nothing, and exit with 1 if a file is stale")
    parser.epilog = "example:\n  wearout generate --check"


def run(args: argparse.Namespace) -> int:
    from wearout import generated
    from wearout.codegen.checked_in import generated_files
    from wearout.files import replacing

    folder = Path(generated.__file__).resolve().parent
    # Everything is derived and checked before anything is written.
    fresh = dict(generated_files())
    present = {path.name: path for path in folder.iterdir() if path.suffix in (".py", ".c", ".json")}
    contents = {name: path.read_text(encoding="utf-8", errors="replace") for name, path in present.items()}
    stale = sorted(name for name in fresh.keys() | present.keys() if fresh.get(name) != contents.get(name))
    for name in () if args.check else stale:
        if name in fresh:
            with replacing(folder / name) as temporary:
                temporary.write_text(fresh[name], encoding="utf-8", newline="\n")
        else:
            present[name].unlink()
    if args.check and stale:
        print(f"stale: {', '.join(stale)}. Run `wearout generate`.", file=sys.stderr)
    if args.json:
        print_json({"files": len(fresh), "stale" if args.check else "rewritten": stale})
    elif not (args.check and stale):
        print(f"{len(fresh)} files are fresh." if args.check else f"Rewrote {len(stale)} of {len(fresh)} files.")
    return int(args.check and bool(stale))
