"""`dafnet serve` on the loopback: its speed beside `infer`'s, its memory, and one page's wait.

python -m benchmarks.server PICTURES
"""

import argparse
import io
import resource
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import psutil
from PIL import Image, ImageDraw

CLIENTS = 8
LONG_JOB_PAGES = 300
DAFNET = sys.executable, "-m", "dafnet"


class Server:
    def __init__(self, process: subprocess.Popen[str], client: httpx.Client) -> None:
        self.client, self._process = client, psutil.Process(process.pid)

    def read(self, files: Sequence[bytes], clients: int = CLIENTS) -> float:
        """The seconds until all are answered."""

        def send(data: bytes) -> None:
            self.client.post("/v1/read?format=txt", files={"file": data}).raise_for_status()

        start = time.perf_counter()
        with ThreadPoolExecutor(clients) as pool:
            list(pool.map(send, files))
        return time.perf_counter() - start

    def processor_seconds(self) -> float:
        return sum(sum(each.cpu_times()[:2]) for each in self._tree())

    def megabytes(self) -> float:
        return sum(each.memory_info().rss for each in self._tree()) / 2**20

    def _tree(self) -> list[psutil.Process]:
        return [self._process, *self._process.children(recursive=True)]


@contextmanager
def serving(folder: Path) -> Iterator[Server]:
    command = [*DAFNET, "serve", "--port", "0", "--no-browser", "--data", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            url = process.stdout.readline().split()[-1]
            with httpx.Client(base_url=url, timeout=None, trust_env=False) as client:
                yield Server(process, client)
        finally:
            process.terminate()


def infer(folder: Path) -> tuple[float, float]:
    """Wall and processor seconds."""

    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start, before = time.perf_counter(), used()
    with TemporaryDirectory() as out:
        command = [*DAFNET, "infer", str(folder), "--out", out, "--formats", "txt"]
        subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start, used() - before


def tiny_picture(number: int) -> bytes:
    picture = Image.new("L", (96, 32), 255)
    ImageDraw.Draw(picture).text((6, 4), f"No {number}", font_size=20)
    picture.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def folder_of(files: Sequence[bytes], path: Path) -> Path:
    path.mkdir()
    for number, data in enumerate(files):
        (path / f"{number}.png").write_bytes(data)
    return path


def compare_speed(server: Server, pages: Sequence[bytes], rounds: int, work: Path) -> None:
    """`infer` is not charged for its start, which is timed on two tiny pictures."""
    tiny = [tiny_picture(number) for number in range(CLIENTS)]
    server.read(tiny)
    folders = folder_of(pages, work / "pages"), folder_of(tiny[:2], work / "tiny")
    print("| Pages a second: infer | serve | Share | Share, by processor time |\n|---|---|---|---|")
    for _ in range(rounds):
        whole, start = map(infer, folders)
        wall, processor = whole[0] - start[0], whole[1] - start[1]
        before = server.processor_seconds()
        served = server.read(pages)
        share = processor / (server.processor_seconds() - before)
        rates = f"{len(pages) / wall:.2f} | {len(pages) / served:.2f}"
        print(f"| {rates} | {wall / served:.0%} | {share:.0%} |", flush=True)


def follow_memory(server: Server, requests: int) -> None:
    print("\n| Requests | MB of all processes |\n|---|---|")
    step = max(1, requests // 5)
    for start in range(0, requests, step):
        server.read([tiny_picture(number) for number in range(start, start + step)])
        print(f"| {start + step} | {server.megabytes():.0f} |", flush=True)


def wait_beside_job(server: Server, page: bytes) -> None:
    picture, book = Image.open(io.BytesIO(page)).convert("L"), io.BytesIO()
    picture.save(book, "PDF", save_all=True, append_images=[picture] * (LONG_JOB_PAGES - 1))
    alone = server.read([page])
    job = server.client.post("/v1/jobs", files={"file": book.getvalue()}).headers["location"]
    beside = server.read([page])
    done = server.client.get(job).json()["pages_done"]
    server.client.delete(job)
    print(f"\nOne page: {alone:.1f} s alone, and {beside:.1f} s right after a job of", end=" ")
    print(f"{LONG_JOB_PAGES} pages began, of which {done} were then read.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", type=Path, help="a folder of pages")
    parser.add_argument("--pages", type=int, default=24, help="in each round")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--requests", type=int, default=1000, help="tiny ones, for the memory")
    options = parser.parse_args()
    files = [path.read_bytes() for path in sorted(options.pictures.iterdir())]
    pages = list(islice(cycle(files), options.pages))
    with TemporaryDirectory() as work:
        with serving(Path(work, "memory")) as server:
            follow_memory(server, options.requests)
        with serving(Path(work, "speed")) as server:
            print()
            compare_speed(server, pages, options.rounds, Path(work))
            wait_beside_job(server, pages[0])


if __name__ == "__main__":
    main()
