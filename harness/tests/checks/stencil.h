/* A solver for the tests of symmetries, with bugs to choose from. It takes one step of
 * T_t + u T_x + v T_y = k ΔT + source from "exact", and writes T and the velocity. */
#ifndef HARNESS_TESTS_CHECKS_STENCIL_H
#define HARNESS_TESTS_CHECKS_STENCIL_H

#include "harness/tests/support.h"

/* `points` is one of cells, nodes, faces (along x, without the last), cloud, quads and triangles.
 * The last two are meshes, with values on cells and on nodes. */
static const char STENCIL_SOLVER[] =
    "function pow(a, b) { return a^b }\n"
    "function T(x, y, t) { return @exact_T:c@ }\n"
    "function U(x, y, t) { return @exact_%s:c@ }\n"
    "function V(x, y, t) { return @exact_%s:c@ }\n"
    "function stepped(x, y,  c, w, e, s, n, k) {\n"
    "  c = T(x, y, 0); w = T(x - dx, y, 0); e = T(x + dx, y, 0)\n"
    "  s = T(x, y - dy, 0); n = T(x, y + dy, 0); k = @k@\n"
    "  if (bug == \"wall\" && x < 1.25*dx) w = c\n"
    "  if (bug == \"skew\") c += 1e-6 * (T(x + dx, y + dy, 0) + T(x - dx, y - dy, 0))\n"
    "  if (bug == \"float\") k = sprintf(\"%%.7g\", k) + 0\n"
    "  if (bug == \"threshold\" && dx < 1e-6) k = 0\n"
    "  return c + @end@ * (k * ((w - 2*c + e) / dx^2 + (s - 2*c + n) / dy^2) + (%s) \\\n"
    "    - U(x, y, 0) * (e - w) / (2*dx) - V(x, y, 0) * (n - s) / (bug == \"index\" ? dx : dy) / "
    "2)\n"
    "}\n"
    "function node(i, j) { return i + (nx + 1) * j }\n"
    "function write_values(kind, half, ni, nj,  i, j) {\n"
    "  print kind, ni * nj; print \"SCALARS T double\\nLOOKUP_TABLE default\"\n"
    "  for (j = 0; j < nj; j++) for (i = 0; i < ni; i++) print stepped((i+half)*dx, (j+half)*dy)\n"
    "  print \"VECTORS flow double\"\n"
    "  for (j = 0; j < nj; j++) for (i = 0; i < ni; i++)\n"
    "    print U((i+half)*dx, (j+half)*dy, 0), V((i+half)*dx, (j+half)*dy, 0), 0\n"
    "}\n"
    "function write_mesh(quads,  i, j, a, cells) {\n"
    "  print \"# vtk DataFile Version 3.0\\nmesh\\nASCII\\nDATASET UNSTRUCTURED_GRID\"\n"
    "  print \"POINTS\", (nx + 1) * (ny + 1), \"double\"\n"
    "  for (j = 0; j <= ny; j++) for (i = 0; i <= nx; i++) print i * dx, j * dy, 0\n"
    "  cells = (quads ? 1 : 2) * nx * ny; print \"CELLS\", cells, (quads ? 5 : 4) * cells\n"
    "  for (j = 0; j < ny; j++) for (i = 0; i < nx; i++) {\n"
    "    a = node(i, j) \" \" node(i + 1, j) \" \" node(i + 1, j + 1)\n"
    "    if (quads) print 4, a, node(i, j + 1)\n"
    "    else print 3, a \"\\n\" 3, node(i, j), node(i + 1, j + 1), node(i, j + 1)\n"
    "  }\n"
    "  print \"CELL_TYPES\", cells; for (i = 0; i < cells; i++) print quads ? 9 : 5\n"
    "  if (quads) write_values(\"CELL_DATA\", 0.5, nx, ny)\n"
    "  else write_values(\"POINT_DATA\", 0, nx + 1, ny + 1)\n"
    "}\n"
    "BEGIN { OFMT = CONVFMT = \"%%.17g\"; bug = \"@bug@\"; points = \"@points@\"\n"
    "  nx = @nx@; ny = @ny@; dx = @lx@ / nx; dy = @ly@ / ny; more = points == \"nodes\"\n"
    "  print \"t drag_x drag_y\\n0 0 0\\n\" @end@, U(@lx@/2, @ly@/2, 0), V(@lx@/2, @ly@/2, 0) > "
    "\"h\"\n"
    "  if (points == \"quads\" || points == \"triangles\") { write_mesh(points == \"quads\"); exit "
    "}\n"
    "  print \"x y T %s %s\"\n"
    "  for (j = 0; j < ny + more; j++) for (i = 0; i < nx + more; i++) {\n"
    "    x = (i + (more || points == \"faces\" ? 0 : 0.5)) * dx; y = (j + (more ? 0 : 0.5)) * dy\n"
    "    if (points != \"cloud\" || (i + j) %% 2 == 0) print x, y, stepped(x, y), U(x, y, 0), V(x, "
    "y, 0)\n"
    "  }\n"
    "}\n";

#define LOPSIDED_T "2 + sin(2*pi*x + 0.3)*cos(pi*y + 1) + 0.2*sin(2*pi*y)"
#define UNDER_MIRROR "{`kind`: `invariance`, `under`: `mirror`, `axes`: `x`, `peak_rtol`: 1e-12}"
#define UNDER_SWAP "{`kind`: `invariance`, `under`: `swap_axes`, `peak_rtol`: 1e-12}"
#define UNDER_SHIFT "{`kind`: `invariance`, `under`: `shift`, `peak_rtol`: 1e-12}"
#define UNDER_UNITS "{`kind`: `invariance`, `under`: `units`, `peak_rtol`: 1e-12}"
#define STENCIL_UNITS "`units`: {`T`: `K`, `k`: `L^2/T`, `flow`: `L/T`, `drag`: `L/T`},"
#define STENCIL_AXES "`per_axis`: [[`nx`, `ny`]],"

/* Each member but `checks` has a default. */
typedef struct {
    const char *checks;
    const char *more;     /* keys of the case, each followed by a comma */
    const char *exact[3]; /* T, and the velocity */
    const char *names[2]; /* of the velocity's components */
    const char *equation; /* of T, whose source the solver then adds */
    const char *periodic;
    const char *end;
} Stencil;

static inline const char *or_usual(const char *given, const char *usual) {
    return given != NULL ? given : usual;
}

static inline void write_stencil(Stencil s) {
    const char *u = or_usual(s.names[0], "u");
    const char *v = or_usual(s.names[1], "v");
    AUTO_FREE char *equations =
        s.equation != NULL ? formatted("`equations`: {`T`: `%s`},", s.equation) : copy_of("");
    put("stencil.awk", STENCIL_SOLVER, u, v, s.equation != NULL ? "@source_T:c@" : "0", u, v);
    put_json("case.json",
             "{%s %s `parameters`: {`nx`: 6, `ny`: 8, `lx`: 1, `ly`: 2, `k`: 0.0123456, `end`: 0.1,"
             " `g`: 3, `bug`: `none`, `points`: `cells`}, `time`: {`end`: %s},"
             " `domain`: {`x`: [0, `lx`], `y`: [0, `ly`] %s},"
             " `exact`: {`T`: `%s`, `%s`: `%s`, `%s`: `%s`},"
             " `solver`: {`command`: [`sh`, `-c`, `awk -f s.awk > r`], `result`: {`file`: `r`},"
             " `history`: {`file`: `h`}, `fill`: [{`file`: `s.awk`, `from`: `stencil.awk`}]},"
             " `checks`: [%s]}",
             or_usual(s.more, STENCIL_UNITS STENCIL_AXES), equations, or_usual(s.end, "`end`"),
             or_usual(s.periodic, ", `periodic`: [`x`, `y`]"), or_usual(s.exact[0], LOPSIDED_T), u,
             or_usual(s.exact[1], "1 + 0.3*sin(2*pi*x + 1)*sin(pi*y + 2)"), v,
             or_usual(s.exact[2], "0.5*cos(2*pi*x + pi*y + 0.7)"), s.checks);
}

#define RUN_STENCIL(code, options, ...)                                                            \
    do {                                                                                           \
        write_stencil((Stencil){__VA_ARGS__});                                                     \
        EXITS(code, "machgate run case.json --no-diagnosis " options);                             \
    } while (0)

#endif
