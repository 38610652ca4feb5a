"""Printed sources are compiled or imported, and held to SymPy's derivatives."""

import json
import operator
import random
import unittest
from pathlib import Path

import sympy

from sandbox import ROOT, Sandboxed, checks_in

VARIABLES = sympy.symbols("x y z t", real=True)
POINTS = [(0.37, -0.81, 0.55, 0.23), (-0.64, 0.29, -0.13, 0.9), (0.92, 0.71, -0.46, 0.58)]
CC = "-O1 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wmissing-prototypes -Werror"
FC = "gfortran -O1 -std=f2008 -Wall -Wextra -pedantic -Werror"
HALF = sympy.Rational(1, 2)


def value(expression, point):
    return expression.evalf(30, subs=dict(zip(VARIABLES, map(sympy.Rational, point))), chop=True)


def comparison(test):
    return lambda at, a, b: sympy.Integer(bool(test(at(a), at(b))))


# Each form's text, and its meaning near one point, where `at` gives values. Arguments are kept where a
# function is defined and well conditioned.
FORMS = {
    "({} + {})": lambda at, a, b: a + b,
    "({} - {})": lambda at, a, b: a - b,
    "{}*{}": lambda at, a, b: a * b,
    "(-{})": lambda at, a: -a,
    "({}/(2 + sin({})))": lambda at, a, b: a / (2 + sympy.sin(b)),
    "(1/2*{} - 3/4)": lambda at, a: a / 2 - sympy.Rational(3, 4),
    "(({})^2)": lambda at, a: a**2,
    "((sin({}) - 2)^3)": lambda at, a: (sympy.sin(a) - 2)**3,
    "((cos({}) - 2)^-2)": lambda at, a: (sympy.cos(a) - 2)**-2,
    "((sin({}) - 2)^n)": lambda at, a: (sympy.sin(a) - 2)**3,
    "((-2)^floor(2*sin({})))": lambda at, a: sympy.Integer(-2)**sympy.floor(at(2 * sympy.sin(a))),
    "((2 + sin({}))^cos({}))": lambda at, a, b: (2 + sympy.sin(a))**sympy.cos(b),
    "(-2^cos({}))": lambda at, a: -2**sympy.cos(a),
    "tan(sin({}))": lambda at, a: sympy.tan(sympy.sin(a)),
    "asin(sin({})/2)": lambda at, a: sympy.asin(sympy.sin(a) / 2),
    "acos(sin({})/2)": lambda at, a: sympy.acos(sympy.sin(a) / 2),
    "atan({})": lambda at, a: sympy.atan(a),
    "atan2(2 + sin({}), {})": lambda at, a, b: sympy.atan2(2 + sympy.sin(a), b),
    "sinh(cos({}))": lambda at, a: sympy.sinh(sympy.cos(a)),
    "cosh(sin({}))": lambda at, a: sympy.cosh(sympy.sin(a)),
    "tanh({})": lambda at, a: sympy.tanh(a),
    "exp(sin({}))": lambda at, a: sympy.exp(sympy.sin(a)),
    "expm1(2*sin({}))": lambda at, a: sympy.exp(2 * sympy.sin(a)) - 1,
    "log(2 + cos({}))": lambda at, a: sympy.log(2 + sympy.cos(a)),
    "log1p(0.75*sin({}))": lambda at, a: sympy.log(1 + 3 * sympy.sin(a) / 4),
    "(sqrt(2 + sin({}))^3)": lambda at, a: sympy.sqrt(2 + sympy.sin(a))**3,
    "(root^2*{})": lambda at, a: (3 + VARIABLES[0] * VARIABLES[1]) * a,
    "(1/cosh(sin({})))": lambda at, a: 1 / sympy.cosh(sympy.sin(a)),
    "sqrt(2 + sin({}))": lambda at, a: sympy.sqrt(2 + sympy.sin(a)),
    "abs({} - x)": lambda at, a: (a - VARIABLES[0]) * (1 if at(a - VARIABLES[0]) >= 0 else -1),
    "sign({})": lambda at, a: sympy.sign(at(a)),
    "min({}, {})": lambda at, a, b: a if at(a) <= at(b) else b,
    "max({}, {}, -1)": lambda at, a, b: max(a, b, sympy.Integer(-1), key=at),
    "({} < {})": comparison(operator.lt),
    "({} <= {})": comparison(operator.le),
    "({} > {})": comparison(operator.gt),
    "({} >= {})": comparison(operator.ge),
    "(sign({}) == sign({}))": comparison(lambda a, b: sympy.sign(a) == sympy.sign(b)),
    "(sign({}) != sign({}))": comparison(lambda a, b: sympy.sign(a) != sympy.sign(b)),
    "({} > 0 && {})": comparison(lambda a, b: a > 0 and not b.is_zero),
    "({} > 0 || {} > 0 && x < 0)": lambda at, a, b: sympy.Integer(bool(at(a) > 0 or at(b) > 0 and at(VARIABLES[0]) < 0)),
    "(({} > 0)/((y > 0) + (y > -2)))": lambda at, a: sympy.Rational(int(bool(at(a) > 0)), 1 + bool(at(VARIABLES[1]) > 0)),
    "({} > 0.1 ? {} : {})": lambda at, c, a, b: a if at(c) > 0.1 else b,
    "(x > 0 ? sqrt(x)*log(x)*{} : 1/2)": lambda at, a: sympy.sqrt(VARIABLES[0]) * sympy.log(VARIABLES[0]) * a if at(VARIABLES[0]) > 0 else HALF,
    "(sqrt(max(y, 0))*{})": lambda at, a: sympy.sqrt(VARIABLES[1]) * a if at(VARIABLES[1]) > 0 else sympy.Integer(0),
}
LEAVES = {"x": VARIABLES[0], "y": VARIABLES[1], "z": VARIABLES[2], "t": VARIABLES[3], "(x*y)": VARIABLES[0] * VARIABLES[1],
          "(z - t)": VARIABLES[2] - VARIABLES[3], "2": sympy.Integer(2), "lambda": -3 * HALF, "pi": sympy.pi}


def draw(lot, depth, form=None):
    """Returns an expression's text, and a function that gives its meaning near a point."""
    if depth == 0:
        leaf = lot.choice(list(LEAVES))
        return leaf, lambda at: LEAVES[leaf]
    form = form or lot.choice(list(FORMS))
    parts = [draw(lot, depth - 1 if lot.random() < 0.8 else 0) for _ in range(form.count("{}"))]
    return form.format(*(text for text, _ in parts)), lambda at: FORMS[form](at, *(meaning(at) for _, meaning in parts))


class Sources(Sandboxed):
    def print_files(self, case):
        Path("case.json").write_text(json.dumps({"solver": {"command": ["true"], "result": {"file": "out.csv"}}, **case}))
        for language, name in ("c", "manufactured.h"), ("fortran", "manufactured.f90"), ("python", "manufactured.py"):
            self.shell(f"machgate sources case.json --language {language} > {name}")

    def evaluated(self, names, fortran_names=None):
        """The values of functions at POINTS, from each language's file."""
        calls = [(name, point) for name in range(len(names)) for point in POINTS]
        Path("main.c").write_text('#include "manufactured.h"\n#include <stdio.h>\nint main(void) {\n' + "".join(
            f'printf("%.17g\\n", {names[name]}{point});\n' for name, point in calls) + "}\n")
        Path("main.f90").write_text("program main\nuse manufactured\nimplicit none\n" + "".join(
            f"print '(es26.17e3)', &\n{(fortran_names or names)[name]}({', '.join(f'{a}d0' for a in point)})\n"
            for name, point in calls) + "end program\n")
        Path("main.py").write_text("from manufactured import *\n" + "".join(f"print({names[name]}{point})\n" for name, point in calls))
        self.shell(f"cc -std=c99 {CC} main.c -o c -lm; cc {CC} -x c -c manufactured.h; {FC} manufactured.f90 main.f90 -o f")
        commands = {"c": "./c", "fortran": "./f", "python": "python3 -B -S -W error main.py"}
        return {language: list(map(float, self.shell(command).split())) for language, command in commands.items()}

    def assert_agree(self, found, wanted, texts):
        self.assertEqual(len(found), len(wanted))
        for index, (a, b) in enumerate(zip(found, wanted)):
            self.assertLessEqual(abs(a - b), 1e-12 * max(1, abs(b)), f"{texts[index // len(POINTS)]} at point {index % len(POINTS)}")

    def random_sources(self, seed, depth, orders):
        lot = random.Random(seed)
        exact, equations, wanted = {}, {}, []
        for index, form in enumerate(FORMS):
            text, meaning = draw(lot, depth, form)
            by = [lot.choice("xxyyzt") for _ in range(lot.choice(orders))]
            exact[f"f{index}"] = f"{text}*cos(x + y - z*t)"
            equations[f"f{index}"] = f"diff(f{index}, {', '.join(by)})" if by else f"f{index}"
            for point in POINTS:
                x, y, z, t = VARIABLES
                f = meaning(lambda e: value(e, point)) * sympy.cos(x + y - z * t)
                for name in by:
                    f = f.diff(VARIABLES["xyzt".index(name)])
                wanted.append(float(value(f, point)))
        return {"parameters": {"lambda": -1.5, "n": 3}, "define": {"root": "sqrt(3 + x*y)"}, "exact": exact, "equations": equations}, wanted

    def test_random_derivatives_agree_with_sympy_in_every_language(self):
        for seed, depth, orders in (1, 3, [0, 1]), (2, 2, [2, 3]), (3, 1, [4]):
            case, wanted = self.random_sources(seed, depth, orders)
            self.print_files(case)
            texts = [f"{left} of {case['exact'][name]}" for name, left in case["equations"].items()]
            for language, found in self.evaluated([f"source_{name}" for name in case["equations"]]).items():
                with self.subTest(seed=seed, language=language):
                    self.assert_agree(found, wanted, texts)

    def test_single_expressions_in_templates_agree_too(self):
        case, wanted = self.random_sources(4, 2, [0, 1])
        names = list(case["equations"])
        Path("files").mkdir()
        Path("files/main.c").write_text("#include <math.h>\n#include <stdio.h>\ndouble x, y, z, t;\nint main(void) {\n" + "".join(
            f'x = {x}, y = {y}, z = {z}, t = {t}; printf("%.17g\\n", 0-@source_{name}:c@*-1);\n'
            for name in names for x, y, z, t in POINTS) + "}\n")
        Path("files/main.f90").write_text("program main\ndouble precision :: x, y, z, t\n" + "".join(
            f"x = {x}d0; y = {y}d0; z = {z}d0; t = {t}d0\nprint '(es26.17e3)', @source_{name}:fortran@\n"
            for name in names for x, y, z, t in POINTS) + "end program\n")
        Path("main.py.in").write_text("from math import *\n" + "".join(
            f"x, y, z, t = {point}\nprint({{source_{name}:python}})\n" for name in names for point in POINTS))
        Path("plain.in").write_text("".join(f"{{source_{name}:plain}}\n" for name in names))
        script = f"cc {CC} main.c -o c -lm; {FC} main.f90 -o f; ./c > $0/c.txt; ./f > $0/f.txt; python3 main.py > $0/p.txt; cp plain $0; echo n=1"
        Path("case.json").write_text(json.dumps({**case, "checks": [{"kind": "expect", "quantity": "done", "min": 1}], "solver": {
            "copy": "files", "fill": ["main.c", "main.f90", *({"file": name, "from": f"{name}.in", "braces": True} for name in ("main.py", "plain"))],
            "command": ["sh", "-ec", script, "{case_dir}"], "scalars": {"done": {"pattern": "n=(\\d)"}}}}))
        self.shell("machgate run case.json")
        for output in "c.txt", "f.txt", "p.txt":
            self.assert_agree(list(map(float, Path(output).read_text().split())), wanted, names)
        self.print_files({"exact": dict(zip(names, Path("plain").read_text().splitlines()))})
        self.assert_agree(self.evaluated([f"exact_{name}" for name in names])["c"], wanted, names)

    def test_compressible_navier_stokes_is_short(self):
        case = json.loads((ROOT / "ci/benchmark/navier_stokes.json").read_text())
        exact, define, equations = case["exact"], case["define"], case["equations"]
        self.print_files(case)
        for name in "manufactured.h", "manufactured.f90", "manufactured.py":
            self.assertLess(len(Path(name).read_text().splitlines()), 200, name)

        names = {**dict(zip("xyzt", VARIABLES)), "div": lambda *f: sum(g.diff(a) for g, a in zip(f, VARIABLES))}
        for name, text in [*exact.items(), *define.items(), *equations.items()]:
            names[name] = sympy.sympify(text, names)
        functions = [sympy.lambdify(VARIABLES, names[name], "mpmath", cse=True) for name in equations]
        wanted = [float(f(*point)) for f in functions for point in POINTS]
        for found in self.evaluated([f"source_{name}" for name in equations]).values():
            self.assert_agree(found, wanted, list(equations))

    def test_the_set_for_compressible_flow_agrees_with_the_tensor_form(self):
        """The set spells out each stress. Here they come from the gradient of the velocity."""
        solution = json.loads((ROOT / "ci/benchmark/navier_stokes.json").read_text())["exact"]
        constants = {"gamma": 1.25, "R": 0.75, "Pr": 0.625}
        gamma, R, Pr = map(sympy.Rational, constants.values())
        *space, t = VARIABLES
        for axes in 3, 2:
            exact = solution if axes == 3 else {name: text.replace("z", "0.5") for name, text in solution.items() if name != "w"}
            self.print_files({"parameters": constants, "define": {"mu": "0.1*T^1.5/(T + 0.4)"}, "exact": exact,
                              "equations": "compressible_navier_stokes"})
            rho, T, *velocity = (sympy.sympify(exact.get(name, 0), dict(zip("xyzt", VARIABLES))) for name in ("rho", "T", "u", "v", "w"))
            u, mu, p = sympy.Matrix(velocity), T**1.5 / (T + 0.4) / 10, rho * R * T
            gradient = u.jacobian(space)
            stress = mu * (gradient + gradient.T - 2 * gradient.trace() / 3 * sympy.eye(3)) - p * sympy.eye(3)
            energy = p / (gamma - 1) + rho * u.dot(u) / 2
            heat = -gamma * R / (gamma - 1) * mu / Pr * sympy.Matrix([T.diff(a) for a in space])
            laws = {"mass": (rho, rho * u), "energy": (energy, energy * u - stress * u + heat),
                    **{f"momentum_{'xyz'[a]}": (rho * u[a], rho * u[a] * u - stress[:, a]) for a in range(axes)}}
            sources = [amount.diff(t) + sum(f.diff(a) for f, a in zip(flux, space)) for amount, flux in laws.values()]
            functions = [sympy.lambdify(VARIABLES, source, "mpmath", cse=True) for source in sources]
            for found in self.evaluated([f"source_{name}" for name in laws]).values():
                self.assert_agree(found, [float(f(*point)) for f in functions for point in POINTS], list(laws))

    def test_no_name_becomes_code_or_meets_another(self):
        long = "q" * 60
        exact = {"T": "1", "t": "2", "lambda": "3", "end": "4", "a */ b\"\n): é": "5", long + "1": "6", long + "2": "7", "U": ["8", "9"]}
        self.print_files({"title": "*/ \"\"\" \n oops", "parameters": {"double": 2, "if": 5}, "exact": exact, "sources": {"int": "double*if"}})
        names = ["exact_T", "exact_t", "exact_lambda", "exact_end", "exact_a____b_______", f"exact_{long}1", f"exact_{long}2", "exact_U_x", "exact_U_y", "source_int"]
        short = "exact_" + "q" * 50
        fortran = ["exact_T_1", "exact_t_2", *names[2:5], f"{short}_1", f"{short}_2", *names[7:]]
        for found in self.evaluated(names, fortran).values():
            self.assertEqual(found[::len(POINTS)], list(range(1, 11)))

    def test_what_overflows_on_the_way_is_still_finite_and_arrays_work(self):
        self.print_files({"exact": {"a": "1/cosh(2000*x)^2 + 1/(1 + exp(3000*x)) + expm1(-4000*abs(x)) + floor(1e30*abs(x))/1e30 + exp(-(z - z)^-2)",
                                    "b": "z - z == 0 ? 1 : sin(z)/(z - z)", "c": "1e20*(expm1(1e-20*x) + log1p(1e-20*y))"}})
        wanted = [(x < 0) - 1 + abs(x) for x, *_ in POINTS] + [1] * 3 + [x + y for x, y, *_ in POINTS]
        for found in self.evaluated(["exact_a", "exact_b", "exact_c"]).values():
            self.assert_agree(found, wanted, "abc")
        self.shell("python3 -B -W error -c 'import numpy, manufactured as m; x = numpy.array([[1.], [2.]]);"
                   "assert numpy.allclose(m.exact_c(x, x.T, 0, 0), x + x.T) and numpy.allclose(m.exact_a(x, 0, 0, 0), x - 1)'")

    def test_a_fortran_solver_takes_its_source_from_input_and_a_wrong_one_is_caught(self):
        Path("heat.f90").write_text("""program heat
use manufactured
integer :: n, i, step
character(20) :: word
double precision :: h, dt, a
double precision, allocatable :: x(:), T(:)
call get_command_argument(1, word); read(word, *) n
call get_command_argument(2, word); read(word, *) a
h = 1d0/n; dt = 0.1d0/(2*n**2); x = [(i*h, i = 0, n)]; T = exact_T(x, 0d0, 0d0, 0d0)
do step = 0, 2*n**2 - 1
  T(2:n) = T(2:n) + dt*(a*(T(3:) - 2*T(2:n) + T(:n-1))/h**2 + source_T(x(2:n), 0d0, 0d0, step*dt))
  T([1, n + 1]) = exact_T(x([1, n + 1]), 0d0, 0d0, (step + 1)*dt)
end do
open(1, file='T.txt'); write(1, *) 'x T'; write(1, '(2es25.16)') (x(i), T(i), i = 1, n + 1)
end program
""")
        Path("case.json").write_text(json.dumps({
            "parameters": {"n": [10, 20, 40], "kappa": 0.5, "a": 0.5}, "time": {"end": 0.1}, "domain": {"x": [0, 1]},
            "equations": {"T": "diff(T, t) - kappa*laplacian(T)"}, "exact": {"T": "2 + sin(3*x)*exp(-t)"},
            "solver": {"commands": [["gfortran", "input/manufactured.f90", "{case_dir}/heat.f90"], ["./a.out", "{n}", "{a}"]], "result": {"file": "T.txt"}},
            "checks": [{"kind": "convergence", "field": "T", "norm": "linf", "order": [1.9, 2.1]}]}))
        self.shell("machgate run --strict case.json")
        self.shell("machgate run case.json --set a=0.505", 1)
        self.assertEqual(checks_in("machgate-out")[0]["status"], "failed")


if __name__ == "__main__":
    unittest.main()
