"""The parts of `wearout.evaluate`."""
