"""`python -m wearout`."""

from wearout.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
