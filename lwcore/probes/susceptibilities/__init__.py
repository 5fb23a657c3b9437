"""The second derivatives of a uniform normal gas's equation of state, from its neighbours in imaginary time."""
