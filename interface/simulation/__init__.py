"""The parts of `wearout.simulate`."""
