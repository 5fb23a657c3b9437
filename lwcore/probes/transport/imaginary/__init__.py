"""The same response at Matsubara frequencies. It shares no grid with the real axis, and so can certify it."""
