"""Prints a case's sources in C as one would without machgate. Usage: sympy_sources.py CASE"""

import importlib
import json
import sys
from pathlib import Path

sympy = importlib.import_module("sympy")  # it has no types, and the type check must pass without it too

case = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
axes = sympy.symbols("x y z t")
names = {**dict(zip("xyzt", axes)), "div": lambda *parts: sum(map(sympy.diff, parts, axes))}
for name, text in [*case["exact"].items(), *case["define"].items(), *case["equations"].items()]:
    names[name] = sympy.sympify(text, names)
shared, sources = sympy.cse([names[name] for name in case["equations"]])
for target, value in [*shared, *zip(case["equations"], sources)]:
    print(sympy.ccode(value, f"const double {target}"))
