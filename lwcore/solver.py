"""`solve`: thermodynamics in imaginary time, spectra in real frequency, and a certificate that compares the two."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack, get_args

from lwcore.declared import number
from lwcore.declared.caution import Facts, announced
from lwcore.declared.numbers import COMMON_NUMBERS
from lwcore.model.errors import ConvergenceError
from lwcore.model.gas import AnyGas, Gas, lab_of
from lwcore.model.lab import lab_numbers
from lwcore.model.settings import Accuracy, Effort, Grid, Phase, Progress, Theory, one_of
from lwcore.numerics.kernels import compiling_alone, serial_blas
from lwcore.phases.choice import state_in
from lwcore.phases.coexistence import transition_facts
from lwcore.phases.normal.imaginary.momenta import DEGENERACIES, momenta_for
from lwcore.phases.normal.imaginary.theories import StateAt
from lwcore.phases.normal.search.seeds import Seed, Starts
from lwcore.phases.stages import STAGES
from lwcore.phases.superfluid import scope
from lwcore.probes import PROBES
from lwcore.probes.probe import Options, Probe
from lwcore.probes.work import Subject
from lwcore.solution import Solution
from lwcore.space import SPACES, THREE

if TYPE_CHECKING:
    from lwcore.declared.methods import Probing


def solve(
    gas: AnyGas,
    accuracy: Accuracy = "standard",
    start: Solution | Sequence[Solution] | None = None,
    *,
    theory: Theory = "luttinger_ward",
    phase: Phase = "normal",
    spectra: bool = True,
    grid: Grid | None = None,
    mixing: float | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    progress: Progress | None = None,
    **probing: "Unpack[Probing]",
) -> Solution:
    """Solve a gas in a `phase`; "any" is the normal one wherever that exists, and the superfluid otherwise.

    Without `spectra`, only the imaginary-time equations are solved: thermodynamics, n(p) and G(tau).
    `probing` holds the fields of the probes, each of which adds what it finds: docs/python.md lists them.
    `start` is an earlier solution, or up to three, nearest first; several at one coupling are extrapolated in mu.
    `progress(stage, iteration, residual)` is called after every sweep, and may raise to stop the solve.
    Raises ValueError for a bad argument, and a SolverError if there is no answer.
    """
    effort = Effort.checked(accuracy, mixing, tolerance, max_iterations, progress)
    one_of("theory", theory, get_args(Theory))
    one_of("spectra", spectra, (True, False))
    scope.check(gas, theory, one_of("phase", phase, get_args(Phase)))
    options = {"theory": theory, "phase": phase, "spectra": spectra, **_checked(probing)}
    probes = {probe.name: probe.work() for probe in _asked(gas, options)}
    given = [start] if isinstance(start, Solution) else list(start or [])

    def attempt(starts: Starts) -> Solution:
        state, Tc_over_TF = state_in(phase, gas, StateAt(theory, SPACES[gas.dimension], effort, starts.for_time()))
        stages = STAGES[state.phase]
        for work in probes.values():
            work.admit(state)
        if spectra:
            propagators, certificate = stages.spectra(state, starts.for_spectra(state), grid or Grid(), effort)
        else:
            propagators, certificate = [], stages.certify(state, effort.promise)
        thermodynamics = stages.thermodynamics(state, theory, effort)
        subject, findings = Subject(state, propagators, thermodynamics, theory, options, effort), {}
        for name, work in probes.items():
            findings[name], certificate = work.run(subject, certificate)
        solution = Solution(
            thermal=state,
            propagators=propagators,
            theory=theory,
            densities=state.densities,
            contact=state.contact,
            thouless=state.thouless,
            thermodynamics=thermodynamics,
            certificate=certificate.as_json(accuracy, state.objection),
            iterations=effort.sweeps,
            warm_started=bool(starts.seeds) and state.phase == "normal",
            Tc_over_TF=Tc_over_TF,
            findings={name: it for name, it in findings.items() if it},
            lab=lab_of(gas),
        )
        return announced(solution, _facts(solution), stacklevel=3)

    with serial_blas():
        starts = Starts.useful(gas, theory, [Seed(each.thermal, each.propagators[:-1]) for each in given])
        try:
            return attempt(starts)
        except ConvergenceError:
            if effort.spent or not starts.seeds:
                raise
        return attempt(Starts(gas, []))


def _facts(solution: Solution) -> Facts:
    """Its summary, without the numbers that take a search through the spectra."""
    numbers = number.summary(solution, (it for it in COMMON_NUMBERS if it.name != "trust"))
    numbers |= {name: it.summary() for name, it in solution.findings.items()}
    lab = {"lab": lab_numbers(solution.lab, numbers)} if solution.lab else {}
    return numbers | lab | transition_facts(solution.thermal)


def _checked(probing: Mapping[str, Any]) -> dict[str, Any]:
    known = {it.name: it for probe in PROBES for it in probe.part.fields}
    if unknown := [name for name in probing if name not in known]:
        raise TypeError(f"solve() got an unexpected keyword argument {unknown[0]!r}")
    return {name: known[name].checked(value) for name, value in probing.items()}


def _asked(gas: AnyGas, options: Options) -> list[Probe]:
    probes = [probe for probe in PROBES if probe.is_asked(options)]
    for probe in probes:
        probe.check(gas, options)
    return probes


def warm_up(tables: bool = True) -> None:
    """Compile or load the kernels of three dimensions and build their tables, ahead of a process's first solve."""
    with compiling_alone():
        solve(Gas(-1.0), "draft")
    for top in DEGENERACIES if tables else ():
        _ = momenta_for(THREE, top).convolve
