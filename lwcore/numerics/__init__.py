"""Numerics that hold no physics: mixing, quadrature, splines, transforms and compiled kernels."""
