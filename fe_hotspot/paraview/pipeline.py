"""Between VTK's pipeline and the package: time steps, the input, files, and messages."""

import os
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from fe_hotspot.errors import InputError
from fe_hotspot.fatigue.errors import FatigueInputError
from fe_hotspot.mesh.model import Model
from fe_hotspot.paraview.properties import in_panel_terms
from fe_hotspot.paraview.session import Input
from fe_hotspot.readers import read
from fe_hotspot.readers.registry import FORMATS, loadable_suffixes


def extensions() -> list[str]:
    """Of the formats that this Python can read, but for VTK's, which ParaView reads itself."""
    plain = [suffix[1:] for suffix in loadable_suffixes() if suffix not in FORMATS["vtk"].suffixes]
    return [
        *plain,
        *(name.upper() for name in plain),
        *(f"{name}.{end}" for name in plain for end in ("gz", "xz")),
    ]


def time_steps(info: Any) -> tuple[tuple[float, ...], int]:
    """The times that a port offers, and the index of the last one at or before the time asked for."""
    times = tuple(info.Get(Pipeline.TIME_STEPS()) or ())
    if not times or not info.Has(Pipeline.UPDATE_TIME_STEP()):
        return times, 0
    return times, max(int(np.searchsorted(times, info.Get(Pipeline.UPDATE_TIME_STEP()), "right")) - 1, 0)


@contextmanager
def input_of(algorithm: Any, inputs: Any) -> Iterator[Input]:
    """Other time steps may be fetched meanwhile. Afterwards all upstream is at its own time again."""
    info = inputs[0].GetInformationObject(0)
    times, step = time_steps(info)
    now = vtkDataObject.GetData(info)
    current = now.NewInstance()
    current.ShallowCopy(now)
    # Between two steps, a reader may give the nearer one, or the next.
    if times and now.GetInformation().Has(now.DATA_TIME_STEP()):
        step = int(np.abs(np.subtract(times, now.GetInformation().Get(now.DATA_TIME_STEP()))).argmin())
    upstream, port = algorithm.GetInputAlgorithm(0, 0), algorithm.GetInputConnection(0, 0).GetIndex()

    asked = info.Get(Pipeline.UPDATE_TIME_STEP()) if info.Has(Pipeline.UPDATE_TIME_STEP()) else None
    moved = False

    def move_to(time: float) -> None:
        info.Set(Pipeline.UPDATE_TIME_STEP(), time)
        upstream.GetExecutive().Update(port)

    def data_at(time: float | None) -> Any:
        nonlocal moved
        if time is None or time == times[step]:
            return current
        moved = True
        move_to(time)
        data = current.NewInstance()
        data.DeepCopy(upstream.GetOutputDataObject(port))
        return data

    has_selection = inputs[1].GetNumberOfInformationObjects() > 0
    selection = vtkDataObject.GetData(inputs[1], 0) if has_selection else None
    version = (upstream.GetAddressAsString("vtkAlgorithm"), port, upstream.GetExecutive().GetPipelineMTime())
    try:
        yield Input(data_at, times, step, version, selection)
    finally:
        if moved:
            move_to(times[step] if asked is None else asked)


class ResultFile:
    """A file's model, read again only when the file has changed."""

    def __init__(self) -> None:
        self.path = self.deck = ""
        self._kept: tuple[Hashable, Model] | None = None

    def version(self) -> Hashable:
        names = (self.path or "", self.deck or "")
        return tuple((name, os.path.exists(name) and os.stat(name).st_mtime_ns) for name in names)

    def model(self) -> Model | None:
        if not self.path:
            return None
        if self._kept is None or self._kept[0] != self.version():
            self._kept = self.version(), read(self.path, deck=self.deck or None)
        return self._kept[1]


class Log:
    """Turns bad input into one message in ParaView's log, however often the pipeline asks again."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._last: tuple[Hashable, str] | None = None

    @contextmanager
    def catching(self, version: Hashable) -> Iterator[None]:
        try:
            yield
        except (InputError, FatigueInputError, OSError) as error:
            if self._last != (version, str(error)):
                self._last = version, str(error)
                vtkOutputWindow.GetInstance().DisplayErrorText(
                    f"{self._source}: {in_panel_terms(str(error))}\n"
                )
        else:
            self._last = None
