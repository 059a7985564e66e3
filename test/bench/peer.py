"""The script that a radar scientist would otherwise write, as the benchmark's peer.

Usage: peer.py SHEET OUT.csv. The sheet lists sectors in IWRF, TsArchive, MATLAB 7 or 7.3, or .npy of [beam, pulse, gate].
Like any such script, it trusts a file to be regular and checks nothing.
"""

import os

# A process per core, so the libraries must not start threads of their own.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import csv
import mmap
import multiprocessing
import re
import sys

import numpy as np
import scipy.fft
from scipy.optimize import curve_fit

Q0_DB = 15
DB_BIAS = 2.507
GATES_PER_BATCH = 64
CENTRE_BEAMS = 10


def centre_of(beams):
    first = max(beams // 2 - CENTRE_BEAMS // 2, 0)
    return slice(first, first + CENTRE_BEAMS)


def sigmet_table():
    """The value of each of SIGMET's 16-bit words."""
    word = np.arange(65536)
    exponent, low = word >> 12, word & 0x7FF
    normal = np.where(word & 0x800, low - 4096, low + 2048) * 2.0 ** (exponent - 25)
    small = np.where(word & 0x800, low - 2048, low) * 2.0**-24
    return np.where(exponent > 0, normal, small).astype(np.float32)


SIGMET = sigmet_table()


def centre_spans(azimuths):
    """The first and last pulse of each centre beam."""
    edges = [0, *(np.flatnonzero(np.diff(azimuths)) + 1), len(azimuths)]
    spans = list(zip(edges, edges[1:]))
    return spans[centre_of(len(spans))]


# Each reader returns the PRT in s, the wavelength in m, and the centre's beams as [pulse, gate].


def read_iwrf(row):
    """A strided memory map over the pulses, which follow the metadata packets."""
    file = np.memmap(row["path"], np.uint8, "r")
    field = lambda offset, kind: np.frombuffer(file, kind, 1, offset)[0]
    start = 0
    while field(start, "<i4") != 0x7777000C:
        if field(start, "<i4") == 0x77770002:
            wavelength = field(start + 80, "<f4") / 100
        start += int(field(start + 4, "<i4"))
    layout = {
        "names": ["azimuth", "words"],
        "formats": ["<f4", ("<u2", 2 * field(start + 108, "<i4"))],
        "offsets": [92, 256],
        "itemsize": field(start + 4, "<i4"),
    }
    pulses = np.frombuffer(file, np.dtype(layout), offset=start)
    beams = (SIGMET.take(pulses["words"][a:b]).view(np.complex64) for a, b in centre_spans(pulses["azimuth"]))
    return field(start + 96, "<f4"), wavelength, beams


def read_tsarchive(row):
    """Headers are text of varying length, so each is found in turn, and only its azimuth is parsed."""
    with open(row["path"], "rb") as opened:
        file = mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ)
    first = lambda key: float(re.search(key + rb"=(\S+)", file)[1])
    gates = int(first(b"iNumVecs")) - 2
    azimuths, starts = [], []
    find, at = file.find, 0
    while (key := find(b"\niAz=", at)) >= 0:
        azimuths.append(int(file[key + 5 : find(b"\n", key + 5)]))
        # The samples follow the header's last line and two burst pairs.
        starts.append(find(b"\n", find(b"PulseHdr end", key)) + 9)
        at = starts[-1] + 4 * gates

    def beam(a, b):
        words = np.frombuffer(b"".join(file[start : start + 4 * gates] for start in starts[a:b]), "<u2")
        return SIGMET.take(words).view(np.complex64).reshape(-1, gates)

    prt = first(b"iPrevPRT") / first(b"fSyClkMHz") / 1e6
    return prt, first(b"fWavelengthCM") / 100, (beam(a, b) for a, b in centre_spans(azimuths))


def read_matlab(row):
    with open(row["path"], "rb") as file:
        is_hdf5 = file.read(10) == b"MATLAB 7.3"
    if is_hdf5:
        import h5py

        with h5py.File(row["path"]) as file:
            centre = file["X_h"][:, :, centre_of(file["X_h"].shape[2])].view(np.complex64)
            return file["pri"][0, 0], file["lambda"][0, 0], centre.transpose(2, 0, 1)
    from scipy.io import loadmat

    file = loadmat(row["path"])
    centre = file["X_h"][centre_of(len(file["X_h"]))].copy(order="K")
    return file["pri"].item(), file["lambda"].item(), centre.transpose(0, 2, 1)


def read_npy(row):
    cube = np.load(row["path"], mmap_mode="r")
    return float(row["prt_ms"]) / 1000, float(row["wavelength_cm"]) / 100, np.asarray(cube[centre_of(len(cube))])


READERS = {".iwrf_ts": read_iwrf, ".tsarchive": read_tsarchive, ".mat": read_matlab, ".npy": read_npy}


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
    prt, wavelength, beams = READERS[os.path.splitext(row["path"])[1]](row)
    fits = []
    for beam in beams:
        pulses = len(beam)
        step = wavelength / 2 / prt / pulses
        window = (0.5 - 0.5 * np.cos(2 * np.pi * np.arange(pulses) / pulses)).astype(np.float32)
        power = periodograms(beam, window)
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
