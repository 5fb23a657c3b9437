"""The equations of the superfluid in imaginary time. Its functions of time carry a minus sign too: -F(tau)."""
