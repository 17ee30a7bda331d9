"""Writing VTK's XML files safely."""

import os
import secrets
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from fe_hotspot.errors import InputError


def write_xml(dataset: Any, path: Path | str) -> None:
    """Writes a grid as .vtu, or polygonal data as .vtp, whole or not at all."""
    path = Path(path)
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        draft.touch(exist_ok=False)  # Python says why a folder cannot be written to; VTK does not
        writer = _writer(dataset if _escapes_names() else _with_escaped_names(dataset))
        writer.SetFileName(str(draft))
        if not writer.Write() or writer.GetErrorCode():
            raise OSError(0, "VTK could not finish it, so the disk may be full")
        os.replace(draft, path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _writer(dataset: Any) -> Any:
    from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter, vtkXMLUnstructuredGridWriter

    writer = vtkXMLPolyDataWriter() if dataset.IsA("vtkPolyData") else vtkXMLUnstructuredGridWriter()
    writer.SetInputData(dataset)
    writer.SetDataModeToBinary()
    # Stress hardly compresses, and trying takes several times as long as writing.
    writer.SetCompressorTypeToNone()
    writer.SetHeaderTypeToUInt64()
    writer.AddObserver("ErrorEvent", lambda *_: None)
    return writer


@cache
def _escapes_names() -> bool:
    """Up to 9.7 at least, VTK writes an array's name as it is, so that & or < gives a broken file."""
    from vtkmodules.vtkCommonCore import vtkIntArray
    from vtkmodules.vtkCommonDataModel import vtkPolyData

    trial, array = vtkPolyData(), vtkIntArray()
    array.SetName("a&b")
    array.InsertNextValue(0)
    trial.GetFieldData().AddArray(array)
    writer = _writer(trial)
    writer.WriteToOutputStringOn()
    writer.Write()
    return "a&amp;b" in writer.GetOutputString()


def _with_escaped_names(dataset: Any) -> Any:
    copy = dataset.NewInstance()
    copy.ShallowCopy(dataset)
    for data in (copy.GetPointData(), copy.GetCellData(), copy.GetFieldData()):
        arrays = [data.GetAbstractArray(number) for number in range(data.GetNumberOfArrays())]
        if all(_escaped(array) == (array.GetName() or "") for array in arrays):
            continue
        # Arrays are shared with the caller's dataset, and their order is that of the load cases.
        data.Initialize()
        for array in arrays:
            twin = array.NewInstance()
            twin.DeepCopy(array)
            twin.SetName(_escaped(array))
            data.AddArray(twin)
    return copy


def _escaped(array: Any) -> str:
    return escape("".join(c if c >= " " else " " for c in array.GetName() or ""))
