"""The plan, and the folder OUT.shards that keeps what the workers send back."""

import hashlib
import json
import shutil
import subprocess
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

from .shard import CHECKPOINT, Tree, pack, read_checkpoint, unpack

DEFAULT_SHARDS = 32


class RefusalError(Exception):
    """The work cannot begin."""


def resolve_plan(binary: str, experiment: Path, allow_commands: bool) -> Tree:
    """The experiment with every file that it names, checked by throughput-lab."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "plan")
        command = [binary, "sweep", f"--config={experiment}", f"--out={out}", "--plan-only", "--quiet"]
        ended = subprocess.run(command, capture_output=True, text=True, check=False)
        if ended.returncode != 0:
            raise RefusalError(ended.stderr.strip().removeprefix("error: "))
        plan = pack(out)
    # Planning runs nothing, and so asks for no consent. Zero bytes are those of UTF-16.
    stored = b"written_by" in experiment.read_bytes().replace(b"\0", b"")
    stored |= experiment.with_name("provenance.json").exists()
    if stored and not allow_commands and "external" in tomllib.loads(plan["experiment.toml"].decode()):
        raise RefusalError(
            f"{experiment} comes from a result folder, and names outside programs\n"
            "  read its [[external]] commands and, if you trust them, pass --allow-commands"
        )
    return plan


def fingerprint(plan: Tree) -> bytes:
    """Changes with the experiment, with a file that it names, and with the program's solvers."""
    named = sorted(name for name in plan if name == "experiment.toml" or "/" in name)
    hashes = [(name, hashlib.sha256(plan[name]).hexdigest()) for name in named]
    solvers = json.loads(plan["provenance.json"])["solver_version"]
    return hashlib.sha256(json.dumps([solvers, hashes]).encode()).hexdigest().encode()


@dataclass(frozen=True)
class Store:
    """Shard 3 is the folder `3` once it is finished, and `3.unfinished` until then."""

    folder: Path
    count: int

    @classmethod
    def open(cls, out: Path, plan: Tree, shards: int | None) -> "Store":
        folder = out.with_name(out.name + ".shards")
        if not folder.exists():
            if out.exists() and any(out.iterdir()):
                raise RefusalError(f"{out} is not empty\n  choose another --out")
            folder.parent.mkdir(parents=True, exist_ok=True)
            unpack({"fingerprint": fingerprint(plan), "count": b"%d" % (shards or DEFAULT_SHARDS)}, folder)
        if (folder / "fingerprint").read_bytes() != fingerprint(plan):
            raise RefusalError(
                f"{folder} holds shards of another experiment or version\n  choose another --out"
            )
        count = int((folder / "count").read_bytes())
        if shards not in (None, count):
            raise RefusalError(
                f"{folder} was begun with {count} shards\n  omit --shards, or choose another --out"
            )
        for torn in folder.glob(".partial-*"):
            shutil.rmtree(torn)
        return cls(folder, count)

    def shards(self) -> dict[int, Path]:
        return {index: self.folder / str(index) for index in range(1, self.count + 1)}

    def missing(self) -> list[int]:
        return [index for index, folder in self.shards().items() if not folder.exists()]

    def checkpoint(self, index: int) -> Tree:
        return read_checkpoint(self.folder / f"{index}.unfinished")

    def save_checkpoint(self, index: int, checkpoint: Tree) -> None:
        folder = self.folder / f"{index}.unfinished"
        folder.mkdir(exist_ok=True)
        for name in reversed(CHECKPOINT):
            (folder / "draft").write_bytes(checkpoint[name])
            (folder / "draft").replace(folder / name)

    def finish(self, index: int, tree: Tree) -> None:
        unpack(tree, self.folder / str(index))
        shutil.rmtree(self.folder / f"{index}.unfinished", ignore_errors=True)
