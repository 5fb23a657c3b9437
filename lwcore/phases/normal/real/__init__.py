"""The Luttinger-Ward equations in real frequency.

A self-energy is kept as its real part and a positive `width`, with Im Sigma = -F(omega) width; see statistics.py.
"""
