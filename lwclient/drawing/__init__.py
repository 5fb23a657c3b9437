"""The pictures that are not of one result: a fit, and the paper's figures."""
