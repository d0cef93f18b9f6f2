"""What a worker does with a shard. This module is sent to the workers, and imports none of the others."""

import ctypes
import json
import signal
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from distributed import Client, get_client, get_worker

# A folder's files by their relative paths.
Tree = dict[str, bytes]
T = TypeVar("T")

# All that a sweep needs to go on from its last row. A run's trace is written before its row, so the
# files are read in this order and saved in the reverse, and no row is ever without its trace.
CHECKPOINT = ("provenance.json", "runs.csv", "traces.csv")
# A checkpoint is sent whole, so a large one is sent less often.
LEAST_PAUSE, BYTES_A_SECOND = 0.5, 1e6


class ShardError(Exception):
    """A worker gave no complete shard."""


class StoppedError(Exception):
    """A signal ended the shard's sweep, which can go on elsewhere."""


def pack(folder: Path) -> Tree:
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def unpack(tree: Tree, folder: Path) -> None:
    """Makes `folder` appear whole or not at all."""
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".partial-") as scratch:
        partial = Path(scratch, "tree")
        for name, content in tree.items():
            if Path(name).is_absolute() or ".." in Path(name).parts:
                raise ShardError(f"{name!r} lies outside its folder")
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            (partial / name).write_bytes(content)
        partial.rename(folder)


def read_checkpoint(folder: Path) -> Tree:
    """Empty until the sweep has written all of these files."""
    try:
        return {name: (folder / name).read_bytes() for name in CHECKPOINT}
    except FileNotFoundError:
        return {}


def count_rows(checkpoint: Tree) -> int:
    return max(checkpoint.get("runs.csv", b"").count(b"\n") - 1, 0)


@dataclass(frozen=True)
class Ledger:
    """What outlives any worker, kept by the scheduler: the plan, and each shard's rows so far."""

    client: Client
    sweep: str

    def get(self, *keys: str, default: T) -> T:
        found: T = self.client.get_metadata([self.sweep, *keys], default=default)
        return found

    def set(self, *keys: str, value: object) -> None:
        self.client.set_metadata([self.sweep, *keys], value)

    def load(self, name: str) -> Tree:
        return {path: zlib.decompress(data) for path, data in self.get("trees", name, default=Tree()).items()}

    def save(self, name: str, tree: Tree) -> None:
        self.set("trees", name, value={path: zlib.compress(data, 1) for path, data in tree.items()})
        self.set("rows", name, value=count_rows(tree))

    def rows(self) -> dict[str, int]:
        """The number of rows in each saved tree."""
        return self.get("rows", default=dict[str, int]())


def end_with_parent() -> Callable[[], object] | None:
    """On Linux, keeps a killed worker's sweep from running on beside its replacement."""
    if sys.platform != "linux":
        return None
    prctl, set_parent_death_signal = ctypes.CDLL(None).prctl, 1
    return lambda: prctl(set_parent_death_signal, int(signal.SIGKILL))


@dataclass(frozen=True)
class Task:
    """What every shard's run needs."""

    sweep: str
    binary: str
    shards: int
    threads: int
    retries: int
    # Why workers may keep vanishing, and what to do about it.
    advice: str

    def run(self, index: int) -> Tree:
        try:
            return self.sweep_shard(index)
        except OSError as error:
            raise ShardError(str(error)) from None

    def sweep_shard(self, index: int) -> Tree:
        """Goes on from the shard's checkpoint, in a fresh folder, so that running it twice is harmless."""
        ledger, name = Ledger(get_client(), self.sweep), str(index)
        # A lost worker cannot report its loss, so each start counts as one until a row or an end follows.
        lost = ledger.get("lost", name, default=0)
        if lost > self.retries:
            raise ShardError(f"its worker was lost {lost} times before another run finished\n  {self.advice}")
        ledger.set("lost", name, value=lost + 1)
        with tempfile.TemporaryDirectory(dir=get_worker().local_directory) as scratch:
            source, out, log = Path(scratch, "plan"), Path(scratch, "out"), Path(scratch, "log")
            unpack(ledger.load("plan"), source)
            if checkpoint := ledger.load(name):
                unpack(checkpoint, out)
            command = [self.binary, "sweep", "--config", str(source / "experiment.toml"), "--out", str(out)]
            command += ["--shard", f"{index}/{self.shards}", "--jobs", str(self.threads)]
            # The user's consent to outside programs was checked when the plan was made.
            command += ["--quiet", "--no-report", "--allow-commands"]
            try:
                with log.open("wb") as errors:
                    sweep = subprocess.Popen(command, stderr=errors, preexec_fn=end_with_parent())
            except OSError as error:
                ledger.set("lost", name, value=0)
                raise ShardError(f"cannot start {self.binary}: {error.strerror}") from None
            try:
                follow(sweep, out, ledger, name, count_rows(checkpoint))
            finally:
                sweep.kill()
                sweep.wait()
            provenance = out / "provenance.json"
            # A run that failed is a row like any other, so the exit status does not decide.
            if provenance.exists() and json.loads(provenance.read_bytes())["complete"]:
                ledger.set("lost", name, value=0)
                return pack(out)
            # At the walltime Slurm signals the sweep too, which is a loss and no failure of its own.
            if sweep.returncode == 130 or sweep.returncode < 0:
                raise StoppedError
            ledger.set("lost", name, value=0)
            raise ShardError(f"status {sweep.returncode}: {log.read_text(errors='replace').strip()}")


def follow(sweep: subprocess.Popen[bytes], out: Path, ledger: Ledger, name: str, saved: int) -> None:
    """Sends the rows to the scheduler as they come, until the sweep ends."""
    pause = LEAST_PAUSE
    while sweep.returncode is None:
        try:
            if sweep.wait(pause) == 0:
                return
        except subprocess.TimeoutExpired:
            pass
        checkpoint = read_checkpoint(out)
        pause = max(LEAST_PAUSE, sum(map(len, checkpoint.values())) / BYTES_A_SECOND)
        if count_rows(checkpoint) > saved:
            saved = count_rows(checkpoint)
            ledger.save(name, checkpoint)
            ledger.set("lost", name, value=0)
