"""What a gas is and what can be asked of the solver: names, settings and errors."""
