"""Labels that stand clear of their points and of each other, each with a leader."""

from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingAnnotation import vtkCaptionActor2D

from fe_hotspot.mesh.arrays import Floats
from fe_hotspot.render.style import INK
from fe_hotspot.render.viewer.panel import set_font

_HEIGHT, _LETTER = 20, 8.0  # pixels


def call_out(renderer: Any, actors: list[Any], xyz_mm: Floats, texts: list[str], on_screen: Floats) -> None:
    """Puts new labels in place of `actors`. `on_screen` is where the points are now, in pixels."""
    while actors:
        renderer.RemoveViewProp(actors.pop())
    taken: list[Floats] = []
    for point_mm, text, seen in zip(xyz_mm, texts, on_screen, strict=True):
        size = np.array([_LETTER * len(text) + 10, _HEIGHT])
        corner = seen + np.array([45 if seen[0] > renderer.GetSize()[0] / 2 else -45 - size[0], -75])
        while any(
            abs(corner[1] - y) < _HEIGHT + 4 and x - size[0] < corner[0] < x + width for x, y, width in taken
        ):
            corner[1] -= _HEIGHT + 4
        taken.append(np.append(corner, size[0]))
        actors.append(_caption(text, point_mm, corner - seen, size))
        renderer.AddViewProp(actors[-1])


def _caption(text: str, point_mm: Floats, offset: Floats, size: Floats) -> vtkCaptionActor2D:
    caption = vtkCaptionActor2D()
    caption.SetCaption(f" {text} ")
    caption.SetAttachmentPoint(*point_mm)
    caption.SetPosition(*offset)
    caption.GetPosition2Coordinate().SetCoordinateSystemToDisplay()
    caption.SetPosition2(*size)
    caption.BorderOff()
    caption.SetPadding(0)
    caption.ThreeDimensionalLeaderOff()
    caption.GetTextActor().SetTextScaleModeToNone()
    caption.GetProperty().SetColor(pv.Color(INK).float_rgb)
    caption.GetProperty().SetLineWidth(1.5)
    font = caption.GetCaptionTextProperty()
    set_font(font, 16)
    font.ShadowOff()
    font.SetJustificationToLeft()
    font.SetVerticalJustificationToBottom()
    font.SetBackgroundRGBA(1, 1, 1, 1)
    font.SetFrame(True)
    font.SetFrameColor(pv.Color(INK).float_rgb)
    return caption
