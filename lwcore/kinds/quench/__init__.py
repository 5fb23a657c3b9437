"""After a quench: the T-matrix theory with two real times, the Kadanoff-Baym equations. See docs/quench.md."""
