#!/usr/bin/python3
"""A recorder of I, II and V1 made of SciPy's filters, as an example for the `command` driver."""

import argparse
import json

import numpy as np
from numpy.typing import NDArray
from scipy import signal  # type: ignore[import]

LEADS = {
    "I": {"LA": 1.0, "RA": -1.0},
    "II": {"LL": 1.0, "RA": -1.0},
    "V1": {"V1": 1.0, "RA": -1 / 3, "LA": -1 / 3, "LL": -1 / 3},
}


def read_stimulus(path: str) -> dict[str, NDArray[np.float64]]:
    """The columns by name, without their units: time, RA, LA and so on."""
    with open(path, encoding="utf-8") as file:
        names = [cell.rsplit("_", 1)[0] for cell in file.readline().split(",")]
        return dict(zip(names, np.loadtxt(file, delimiter=",", unpack=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("stimulus", "recording", "step"):
        parser.add_argument(name)
    parser.add_argument("--highpass", type=float, default=0.05, help="corner in Hz, first order")
    parser.add_argument("--lowpass", type=float, default=100, help="corner in Hz, second order")
    parser.add_argument("--rate", type=int, default=500, help="samples/s; it must divide input_rate")
    given = parser.parse_args()

    columns = read_stimulus(given.stimulus)
    with open(given.step, encoding="utf-8") as file:
        offsets_mv = json.load(file)["network"].get("offset_mv", {})
    input_rate = round(1 / columns["time"][1])
    if input_rate % given.rate:
        parser.error(f"--rate must divide the stimulus's rate of {input_rate} Hz")

    chain = np.vstack(
        [
            signal.butter(1, given.highpass, "highpass", fs=input_rate, output="sos"),
            signal.butter(2, given.lowpass, "lowpass", fs=input_rate, output="sos"),
        ]
    )
    recorded = [columns["time"]]
    for weights in LEADS.values():
        lead_mv = sum(weight * (columns[name] + offsets_mv.get(name, 0)) for name, weight in weights.items())
        recorded.append(signal.sosfilt(chain, lead_mv))
    header = ",".join(["time_s", *(f"{lead}_mV" for lead in LEADS)])
    rows = np.column_stack(recorded)[:: input_rate // given.rate]
    np.savetxt(given.recording, rows, fmt="%.6f", delimiter=",", header=header, comments="")


if __name__ == "__main__":
    main()
