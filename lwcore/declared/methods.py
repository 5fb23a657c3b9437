"""Bases that hold nothing. `Outcome.offer` makes the methods, and methods.pyi shows them to editors."""


class SolutionMethods:
    pass


class CloudMethods:
    pass


class QuenchMethods:
    pass
