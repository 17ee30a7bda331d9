"""Shape functions, against VTK's own."""

import numpy as np
import pytest
from vtkmodules.vtkCommonDataModel import vtkGenericCell

from fe_hotspot.mesh.elements import ELEMENTS


@pytest.mark.parametrize("element", ELEMENTS.values(), ids=list(ELEMENTS))
def test_nodes_are_in_the_order_of_vtk(element):
    cell = vtkGenericCell()
    cell.SetCellType(element.vtk_type)
    assert cell.GetNumberOfPoints() == len(element.natural)
    for node in range(len(element.natural)):
        cell.GetPointIds().SetId(node, node)
    theirs = set()
    for number in range(cell.GetNumberOfEdges()):
        edge = cell.GetEdge(number)
        a, b, *middle = (edge.GetPointId(k) for k in range(edge.GetNumberOfPoints()))
        assert element.midside_of(a, b) == (middle[0] if middle else -1)
        theirs.add(frozenset((a, b)))
    assert theirs == {
        frozenset(pair) for face in element.faces for pair in zip(face, np.roll(face, 1), strict=True)
    }


@pytest.mark.parametrize("element", ELEMENTS.values(), ids=list(ELEMENTS))
def test_polynomials_of_its_degree_are_reproduced(element):
    rng = np.random.default_rng(1)
    dimension = len(element.centre)
    slope, curve = (
        rng.normal(size=dimension),
        rng.normal(size=(dimension, dimension)) * bool(element.midsides),
    )
    inside = rng.dirichlet(np.ones(len(element.corners)), 20) @ np.array(element.corners)

    def field(x):
        return 3 + x @ slope + np.einsum("pi,ij,pj->p", x, curve, x)

    assert (element.outside(inside) <= 0).all()
    assert element.outside(element.centre + 2) > 0
    np.testing.assert_allclose(element.functions(inside) @ field(element.natural), field(inside), atol=1e-7)
    gradient = slope + inside @ (curve + curve.T)
    np.testing.assert_allclose(element.gradients(inside) @ field(element.natural), gradient, atol=1e-6)
