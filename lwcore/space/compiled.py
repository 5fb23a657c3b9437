"""What compiled code asks of a dimension. It cannot be handed a `Space`, so each has its own subclass of `Medium`."""

from lwcore.numerics.kernels import by_class

# (medium, x, y): the vacuum's Sigma_pair at the energy x + i |y| above the threshold.
pair_sigma = by_class("pair_sigma")
# (medium, s, w): the vacuum's G_pair at the energy s above the threshold, averaged over a triangle of half-base w.
smeared_pair = by_class("smeared_pair")
# (medium, p, s): Re Sigma/n and -Im Sigma/n to first order in the fugacity, at the energy s above the bare shell.
virial_parts = by_class("virial_parts")
