"""Linear response of the balanced normal gas at zero wave vector, with vertex corrections; see docs/transport.md."""
