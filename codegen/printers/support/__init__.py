"""Source text that printed kernels need beside their routines."""

from pathlib import Path


def support_text(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def lanes_header() -> str:
    """All that SIMD C includes."""
    return support_text("lanes.h") + "\n" + support_text("lanes_math.h")
