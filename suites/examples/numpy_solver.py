"""A short solver for machgate to test, as a pattern to copy.

It is the low-Mach scheme on a uniform periodic box. What matters is at its two ends: it starts from the
files in input/, and it leaves NumPy files and history.csv in the current folder.
"""

import csv
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Field = NDArray[np.float64]

problem = json.loads(Path("input/problem.json").read_text(encoding="utf-8"))
eps, gamma = problem["parameters"]["eps"], problem["parameters"]["gamma"]
end, eta1 = problem["time"]["end"], problem["scheme"]["eta1"]

# Arrays are indexed [x, y, z]. A velocity has one more entry along its own axis, which repeats the first.
d = np.load("input/rho_deviation.npy")
mean = float(np.load("input/rho.npy").mean())
axes = range(d.ndim)
h = [float(np.diff(np.load(f"input/{'xyz'[a]}.npy"))[0]) for a in axes]
u = [np.delete(np.load(f"input/{'uvw'[a]}.npy"), -1, a) for a in axes]
pi = np.zeros_like(d)

# At eps = 0, machgate asks for the steps of the run that this one is compared with.
rows = Path("input/history.csv").read_text(encoding="utf-8").splitlines() if eps == 0 else []
replay = [float(row["t"]) for row in csv.DictReader(rows)][1:]


def below(q: Field, axis: int) -> Field:
    return np.roll(q, 1, axis)


def deviation(pressure: Field) -> Field:
    """Inverts pressure = (rho^gamma - mean^gamma)/eps^2 without losing a small deviation."""
    result: Field = mean * np.expm1(np.log1p(eps**2 * pressure / mean**gamma) / gamma)
    return result


def dual_density(q: Field, axis: int) -> Field:
    return mean + (q + below(q, axis)) / 2


def fluxes(pressure: Field, dt: float) -> list[Field]:
    rho, result = mean + deviation(pressure), []
    for a in axes:
        shift = eta1 / dual_density(d, a) * dt * (pressure - below(pressure, a)) / h[a]
        result.append(below(rho, a) * (u[a].clip(min=0) - shift.clip(max=0)) + rho * (u[a].clip(max=0) - shift.clip(min=0)))
    return result


def energy() -> float:
    """The energy relative to the fluid at rest, by its series, which is enough at low Mach number."""
    x = d / mean
    internal = mean**gamma * gamma / 2 * x**2 * (1 + (gamma - 2) / 3 * x) / eps**2 if eps > 0 else 0 * x
    return float(np.prod(h) * np.sum(internal + sum(dual_density(d, a) * u[a] ** 2 / 2 for a in axes)))


waves = np.meshgrid(*[2 * np.sin(np.pi * np.fft.fftfreq(n, 1.0)) / width for n, width in zip(d.shape, h)], indexing="ij")
laplacian = sum(k**2 for k in waves)
softness = eps**2 / (gamma * mean ** (gamma - 1))
t = 0.0
history = [(t, energy(), mean + d.min())]
while t < end:
    rate = 3 * sum(2 / width for width in h) * max(np.abs(q).max() for q in u)
    steps_left = np.ceil((end - t) * rate)
    t_next = replay.pop(0) if replay else end if steps_left == 1 else t + (end - t) / steps_left
    dt, t = t_next - t, t_next

    helmholtz = np.where(laplacian > 0, softness / dt + eta1 * dt * laplacian, np.inf)
    for _ in range(6):  # each pass gains about as many digits as 1/eps^2 has
        outflow = sum((np.roll(f, -1, a) - f) / h[a] for a, f in enumerate(fluxes(pi, dt)))
        pi = pi - np.fft.ifftn(np.fft.fftn((deviation(pi) - d) / dt + outflow) / helmholtz).real
        pi = pi - (deviation(pi).mean() / softness if eps > 0 else 0)
    flux, d = fluxes(pi, dt), deviation(pi)

    for a in axes:
        force = (below(pi, a) - pi) / h[a]
        for b in axes:
            inflow = (flux[b] + below(flux[b], a)) / (2 * h[b])
            force += inflow.clip(min=0) * (below(u[a], b) - u[a])
            force -= np.roll(inflow, -1, b).clip(max=0) * (np.roll(u[a], -1, b) - u[a])
        u[a] = u[a] + dt * force / dual_density(d, a)
    history.append((t, energy(), mean + d.min()))

np.save("rho.npy", mean + d)
np.save("rho_deviation.npy", d)
np.save("pressure.npy", pi)
for a in axes:
    np.save(f"{'uvw'[a]}.npy", np.concatenate([u[a], np.take(u[a], [0], a)], a))
np.savetxt("history.csv", history, delimiter=",", header="t,energy,rho_min")
