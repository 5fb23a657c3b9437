"""The equations of a uniform gas in equilibrium: each phase, and the choice between them."""
