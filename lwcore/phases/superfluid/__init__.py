"""The superfluid in three dimensions, balanced or not, in the theory of Haussmann, Rantner, Cerrito and Zwerger.

Every propagator and self-energy gains an anomalous entry, named 12, and the gap Delta is fixed by gapless pairs.
`imaginary/` and `real/` hold what that changes in the folders of the same names, whose loops they are handed to.
"""
