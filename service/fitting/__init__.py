"""The client's fit, run for those who have only HTTP: in a process of its own, whose requests the API answers."""
