"""A cloud in a harmonic trap, in the local-density approximation: each shell is a uniform gas at mu - V.

Lengths are counted so that V = x^2, as the kinetic energy is p^2. The Thomas-Fermi radius is then the trap's k_F.
"""
