"""The script that `fe-hotspot paraview` gives ParaView: it loads the plugin, and opens what was named."""

import inspect
import json
import os
from pathlib import Path
from typing import Any

# ParaView 5.11 on Python 3.11 loads no Python plugin without this.
if not hasattr(inspect, "getargspec"):
    inspect.getargspec = inspect.getfullargspec  # type: ignore[attr-defined,assignment]

from paraview import servermanager, simple

STEEL, MISSING = [0.83, 0.85, 0.87], [1.0, 0.18, 0.7]


def show_mesh(source: Any, view: Any) -> None:
    display = simple.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.DiffuseColor = display.AmbientColor = STEEL
    display.Ambient, display.Diffuse = 0.1, 0.8


def viridis_preset() -> str:
    """Asked of the server manager, since the function in `simple` that lists presets differs by version."""
    presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
    names: list[str] = [presets.GetPresetName(index) for index in range(presets.GetNumberOfPresets())]
    return next(name for name in names if name.startswith("Viridis"))


def show_coloured(source: Any, view: Any, array: str, width: float) -> None:
    display = simple.Show(source, view)
    display.LineWidth, display.PointSize = width, 1.5 * width
    display.RenderLinesAsTubes = display.RenderPointsAsSpheres = 1
    display.Ambient, display.Diffuse = 0.5, 0.5
    simple.ColorBy(display, ("POINTS", array))
    colours = simple.GetColorTransferFunction(array)
    colours.ApplyPreset(viridis_preset(), True)
    colours.NanColor = MISSING
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    simple.GetScalarBar(colours, view).AddRangeLabels = 0


def show_toes(toes: Any, view: Any) -> None:
    names = toes.PointData.keys()
    if "hot_spot_stress" in names:  # else the filter has said what is wrong
        damaged = "utilisation" in names and toes.PointData["damage"].GetRange()[1] > 0
        show_coloured(toes, view, "damage" if damaged else "hot_spot_stress", 9)


def open_result(task: dict[str, Any], view: Any) -> Any:
    path = task["result"]
    if task["native"]:
        reader = simple.OpenDataFile(path)
    else:
        reader = simple.FEResultReader(FileName=path, registrationName=Path(path).name)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    show_mesh(reader, view)
    spots = simple.WeldHotSpots(Input=reader, registrationName="Weld Hot Spots", **task["properties"])
    spots.UpdatePipeline(view.ViewTime)
    show_toes(spots, view)
    simple.Show(simple.OutputPort(spots, 4), view)  # the verdict
    return spots


def open_files(files: dict[str, str], view: Any) -> Any:
    opened = {}
    for name, path in files.items():
        opened[name] = simple.OpenDataFile(path)
        opened[name].UpdatePipeline()
        simple.RenameSource(name, opened[name])
    for name in [name for name in ("result.vtu", "specimen.vtp") if name in opened][:1]:
        show_mesh(opened[name], view)
    if "toes.vtp" in opened:
        show_toes(opened["toes.vtp"], view)
    if "gauges.vtp" in opened:
        gauges = opened["gauges.vtp"]
        show_coloured(gauges, view, "ratio" if "ratio" in gauges.PointData.keys() else "length", 9)  # noqa: SIM118
    return opened.get("toes.vtp", opened.get("gauges.vtp"))


def aim(subject: Any, view: Any) -> None:
    """At the subject and its surroundings, from above and to one side."""
    view.CameraFocalPoint, view.CameraPosition, view.CameraViewUp = [0, 0, 0], [0.55, -0.85, 0.62], [0, 0, 1]
    simple.ResetCamera(view)
    bounds = subject.GetDataInformation().GetBounds()
    if max(high - low for low, high in zip(bounds[::2], bounds[1::2], strict=True)) > 0:
        view.ResetCamera(*bounds)
        view.GetActiveCamera().Dolly(0.5)
    view.CenterOfRotation = view.CameraFocalPoint


def start(task: dict[str, Any]) -> None:
    simple.LoadPlugin(task["plugin"], remote=False, ns=vars(simple))
    if "result" in task or "files" in task:
        view = simple.GetActiveViewOrCreate("RenderView")
        simple.Render(view)  # the first one resets the camera
        subject = open_result(task, view) if "result" in task else open_files(task["files"], view)
        simple.SetActiveSource(subject)
        aim(subject, view)
        simple.Render(view)


start(json.loads(os.environ["FE_HOTSPOT_TASK"]))
