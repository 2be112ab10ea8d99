"""The Wiener process behind Beichelt's costs: its levels, passage times and moments."""
