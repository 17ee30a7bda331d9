"""2D models in formats that say they are 2D, but not whether plane or axisymmetric."""

from dataclasses import replace

from fe_hotspot.mesh.model import Model
from fe_hotspot.readers.flat import as_section
from fe_hotspot.readers.options import Options


def section_or_shells(model: Model, is_2d: bool, options: Options) -> Model:
    """A model of surface elements, as a section where the file or the user says that it is one."""
    if options.elements in ("plane", "axisymmetric"):
        return as_section(model, "plane" if options.elements == "plane" else "axisymmetric")
    if not is_2d or options.elements == "shell":
        return model
    notice = (
        "The 2D model was taken for a plane section. If it is axisymmetric, give --elements axisymmetric."
    )
    return replace(as_section(model, "plane"), notices=(*model.notices, notice))
