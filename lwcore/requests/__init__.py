"""All parts put together: from a request to its outcome, and the tables of all that can be asked and answered."""
