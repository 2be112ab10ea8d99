"""The Wiener process: moments of a cost, passage times, and the shapes that a cost may have."""
