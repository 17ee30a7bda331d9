"""A loading's case numbers count in the result file, whichever cases were read."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from fe_hotspot import fatigue
from fe_hotspot.assessment.repeats import Repeated
from fe_hotspot.errors import InputError
from fe_hotspot.fatigue.loading import case_index
from fe_hotspot.mesh.model import Model


def with_case_names(loading: fatigue.Loading, model: Model) -> fatigue.Loading:
    """The loading with names for its numbers. Steps that list no cases take them as they were asked for."""
    if not model.cases_asked or set(model.cases_asked) != set(model.case_names):
        return loading

    @cache
    def named(case: Any) -> str | None:
        if case is None:
            return None
        name = model.cases_in_file[case_index(case, model.cases_in_file)]
        if name not in model.case_names:
            raise InputError(
                f"The loading uses load case {case!s}{'' if case == name else f' ({name})'}, which was not "
                f"read. Numbers count in the file. Add it to `cases`, or use: {', '.join(model.case_names)}."
            )
        return name

    return _renamed(loading, named, model.cases_asked)


def _renamed(loading: Any, named: Callable[[Any], Any], asked: tuple[str, ...]) -> Any:
    if isinstance(loading, Repeated):
        return replace(loading, once=_renamed(loading.once, named, asked))
    if isinstance(loading, fatigue.Events):
        events = loading.events.items()
        return replace(loading, events={name: (_renamed(one, named, asked), n) for name, (one, n) in events})
    if isinstance(loading, fatigue.History):
        factors = {named(case): values for case, values in loading.factors.items()}
        if len(factors) < len(loading.factors):
            raise InputError("Two channels of the history stand for the same load case. Keep one.")
        return replace(loading, factors=factors)
    if isinstance(loading, fatigue.Steps | fatigue.MovingLoad):
        return replace(loading, cases=tuple(map(named, loading.cases or asked)))
    if isinstance(loading, fatigue.ConstantAmplitude) and loading.cases:
        return replace(loading, cases=tuple(map(named, loading.cases)))
    if isinstance(loading, fatigue.Between):
        return replace(loading, first=named(loading.first), second=named(loading.second))
    if isinstance(loading, fatigue.Spectrum):
        return replace(loading, case=tuple(map(named, loading.case)))
    if isinstance(loading, fatigue.Weibull):
        return replace(loading, case=named(loading.case))
    return loading
