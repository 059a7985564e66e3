"""The script that a radar scientist would otherwise write, as the benchmark's peer.

Usage: peer.py SHEET OUT.csv. The sheet lists .npy sectors of [beam, pulse, gate].
"""

import os

# A process per core, so the libraries must not start threads of their own.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import csv
import multiprocessing
import sys

import numpy as np
import scipy.fft
from scipy.optimize import curve_fit

Q0_DB = 15
DB_BIAS = 2.507
GATES_PER_BATCH = 64


def parabola(v, peak, b, a):
    return peak - b * v + a * v * v / 2


def jacobian(v, peak, b, a):
    return np.stack([np.ones_like(v), -v, v * v / 2], axis=1)


def periodograms(beam, window):
    """[gate, bin], in batches that fit the cache."""
    power = np.empty(beam.shape[::-1], np.float32)
    for first in range(0, beam.shape[1], GATES_PER_BATCH):
        batch = np.ascontiguousarray(beam[:, first : first + GATES_PER_BATCH].T)
        batch *= window
        spectra = scipy.fft.fft(batch, overwrite_x=True)
        power[first : first + GATES_PER_BATCH] = spectra.real**2 + spectra.imag**2
    return power


def fit_gate(power, floor, step):
    folded = (power[2:514] + power[:-514:-1][1:]) / 2
    smooth = folded.reshape(-1, 4).mean(axis=1)
    count = 4 * np.argmax(smooth < floor * 10 ** (Q0_DB / 10))
    if count < 4:
        return None
    v = np.tile(np.arange(2, 2 + count) * step, 2)
    y = 10 * np.log10(np.concatenate([power[2 : 2 + count], power[-2 : -2 - count : -1]]).astype(float)) + DB_BIAS
    (peak, b, a), _ = curve_fit(parabola, v, y, p0=(y[0], 50, 50), jac=jacobian)
    ratio = max(power[0] / 10 ** (peak / 10) - 1, 0) * 1.5 * step
    return a, b, peak - 10 * np.log10(floor), 10 * np.log10(1 + ratio)


def fit_sector(row):
    cube = np.load(row["path"], mmap_mode="r")
    beams, pulses, _ = cube.shape
    step = 5 * float(row["wavelength_cm"]) / float(row["prt_ms"]) / pulses
    window = (0.5 - 0.5 * np.cos(2 * np.pi * np.arange(pulses) / pulses)).astype(np.float32)
    first = max(beams // 2 - 5, 0)
    fits = []
    for beam in cube[first : first + 10]:
        power = periodograms(np.asarray(beam), window)
        floors = np.median(power[:, pulses // 4 : -pulses // 4 : 4], axis=1) / np.log(2)
        near = (power[:, 2:6].mean(axis=1) + power[:, -5:-1].mean(axis=1)) / 2
        strong = np.flatnonzero(near > 1000 * floors)
        noise = np.percentile(floors, 20)
        fits += [(fit_gate(power[gate], floors[gate], step), floors[gate] > 10 * noise) for gate in strong]
    return np.array([fit for fit, over_noise in fits if fit is not None and over_noise])


def geometric_median(points):
    centre = np.median(points, axis=0)
    scale = np.median(abs(points - centre), axis=0)
    for _ in range(50):
        weights = 1 / np.maximum(np.linalg.norm((points - centre) / scale, axis=1), 1e-9)
        centre = weights @ points / weights.sum()
    return centre


def main(sheet, out):
    with open(sheet, newline="") as file:
        rows = [dict(row, path=os.path.join(os.path.dirname(sheet), row["file"])) for row in csv.DictReader(file)]
    with multiprocessing.Pool(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None) as pool:
        sectors = pool.map(fit_sector, rows, chunksize=1)
    with open(out, "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "n_fitted", "a", "b", "c", "d_n", "f"])
        for case in dict.fromkeys(row["case"] for row in rows):
            gates = np.concatenate([fits for row, fits in zip(rows, sectors) if row["case"] == case])
            a, b, c, dn = geometric_median(gates)
            f = (b - np.sqrt(max(b * b + 2 * a * (Q0_DB - c), 0))) / 2
            writer.writerow([case, len(gates), a, b, c, dn, f])


if __name__ == "__main__":
    main(*sys.argv[1:])
