"""The normal gas: its equations in imaginary time and in real frequency, and the search for its mu."""
