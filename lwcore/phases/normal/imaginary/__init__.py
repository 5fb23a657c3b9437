"""The Luttinger-Ward equations in imaginary time.

They supply the thermodynamics, the subtraction for what lies outside the real-frequency window, and the independent
yardstick of the certificate. No spectrum is continued from them.

Functions of time are stored with the sign that makes them positive: -G(tau), -G_pair(tau), -Sigma(tau).
"""
