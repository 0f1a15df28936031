"""Time and memory of whole commands, by GNU time."""

import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str]


@dataclass(frozen=True)
class Timing:
    """Wall time until the last command ends; processor time and peak memory of all, added up."""

    seconds: float
    processor_seconds: float
    megabytes: float


def run_together(commands: Sequence[Command]) -> Timing:
    # A child of this process would start with this process's peak memory; one of `time` does not.
    with tempfile.TemporaryDirectory() as folder:
        reports = [Path(folder, str(number)) for number in range(len(commands))]
        start = time.perf_counter()
        processes = [
            subprocess.Popen(
                ["time", "-f", "%U %S %M", "-o", report, *command],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            for command, report in zip(commands, reports, strict=True)
        ]
        for command, process in zip(commands, processes, strict=True):
            if process.wait():
                raise subprocess.CalledProcessError(process.returncode, command)
        seconds = time.perf_counter() - start
        user, system, kilobytes = zip(
            *(map(float, report.read_text().split()) for report in reports), strict=True
        )
    return Timing(seconds, sum(user) + sum(system), sum(kilobytes) / 1024)
