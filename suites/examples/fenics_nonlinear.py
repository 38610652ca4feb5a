"""Nonlinear diffusion with a reaction in the unit square, with linear elements on triangles.

    -div((1 + T^2) grad T) + 2 T^3 = source

The source and the values on the boundary come from machgate, in input/manufactured.py.
Usage: fenics_nonlinear.py CELLS_ON_A_SIDE
"""

import sys

import dolfin as fe  # type: ignore

sys.path.insert(0, "input")
from manufactured import exact_T, source_T  # type: ignore

n = int(sys.argv[1])
space = fe.FunctionSpace(fe.UnitSquareMesh(n, n), "P", 1)
x, y = space.tabulate_dof_coordinates().T
source, boundary = fe.Function(space), fe.Function(space)
source.vector()[:] = source_T(x, y, 0, 0)
boundary.vector()[:] = exact_T(x, y, 0, 0)

T, test = fe.Function(space, name="T"), fe.TestFunction(space)
residual = ((1 + T**2) * fe.dot(fe.grad(T), fe.grad(test)) + (2 * T**3 - source) * test) * fe.dx
fe.solve(residual == 0, T, fe.DirichletBC(space, boundary, "on_boundary"))
fe.File("T.pvd") << T
