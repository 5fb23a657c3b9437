"""The equations of the superfluid in real frequency."""
