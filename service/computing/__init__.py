"""Evaluations, priors and the critical line run in processes of their own, which can be stopped at any moment."""
