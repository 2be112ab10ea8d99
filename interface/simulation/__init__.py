"""The parts of `wearout.simulate`. None of them uses a derived formula."""
