"""Steady heat conduction in the unit square, with linear elements on triangles.

The conductivity is (1 + y)^2. The bottom is at 0, the top at 1 + cos(pi x), and the sides are insulated.
Usage: fenics_heat.py CELLS_ON_A_SIDE
"""

import sys

import dolfin as fe  # type: ignore
import numpy as np

n = int(sys.argv[1])
mesh = fe.UnitSquareMesh(n, n, "crossed")
space = fe.FunctionSpace(mesh, "P", 1)
k = (1 + fe.SpatialCoordinate(mesh)[1]) ** 2

T = fe.Function(space, name="T")
x, y = space.tabulate_dof_coordinates().T
T.vector()[:] = y * (1 + np.cos(np.pi * x))
held = fe.DirichletBC(space, T.copy(deepcopy=True), lambda at, on_edge: on_edge and min(at[1], 1 - at[1]) < 1e-12)

trial, test = fe.TrialFunction(space), fe.TestFunction(space)
fe.solve(k * fe.dot(fe.grad(trial), fe.grad(test)) * fe.dx == fe.Constant(0) * test * fe.dx, T, held)

flux = fe.assemble(k * T.dx(1) * fe.dx)
print(f"Heat flux = {flux:.12g}")
fe.File("T.pvd") << T
fe.XDMFFile("T.xdmf").write(T)
