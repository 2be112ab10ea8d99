"""What a person needs beyond the optimum: other times, the window around it, sensitivities and pictures."""
