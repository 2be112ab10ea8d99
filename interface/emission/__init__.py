"""The parts of `emit`."""
