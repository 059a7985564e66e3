"""Writes the speed benchmark's 90-beam sector as a compressed MATLAB file.

Usage: matlab-sector.py CENTRE.npy OUT.mat VERSION, where the centre is [10 beams, pulse, gate] and VERSION is 7 or 7.3.
"""

import sys

import h5py
import numpy as np
import scipy.io

BEAMS = 90
CENTRE = range(40, 50)


def sector_of(centre):
    """[pulse, gate, beam]. An outer beam is a centre beam with a gain and phase of its own, so no bytes repeat for zlib to find."""
    random = np.random.default_rng(1)
    cube = np.empty(centre.shape[1:] + (BEAMS,), np.complex64)
    for beam in range(BEAMS):
        gain = 1 if beam in CENTRE else random.uniform(0.5, 2) * np.exp(2j * np.pi * random.uniform())
        cube[:, :, beam] = centre[beam % len(centre)] * np.complex64(gain)
    return cube


def write_hdf5(path, cube, scalars):
    """As MATLAB saves it: axes reversed, a compound for complex values, and deflated chunks that run through all beams."""
    with h5py.File(path, "w", userblock_size=512) as file:
        pairs = cube.view([("real", "<f4"), ("imag", "<f4")])
        chunks = (1, min(64, cube.shape[1]), BEAMS)
        samples = file.create_dataset("X_h", data=pairs, chunks=chunks, compression="gzip", compression_opts=3)
        samples.attrs["MATLAB_class"] = np.bytes_("single")
        for name, value in scalars.items():
            file.create_dataset(name, data=np.atleast_2d(value).T).attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")


def main(centre, out, version):
    cube = sector_of(np.load(centre))
    scalars = {"pri": 0.0008, "lambda": 0.094, "az_set": np.arange(float(BEAMS)), "el": 0.5, "delr": 240.0, "r_min": 240.0}
    if version == "7":
        scipy.io.savemat(out, {"X_h": cube.T, **scalars}, do_compression=True)
    else:
        write_hdf5(out, cube, scalars)


if __name__ == "__main__":
    main(*sys.argv[1:])
