"""Runs a sweep's shards on a Dask cluster and merges them into one result folder.

The plan travels to the workers, and the rows back, through Dask, so no disk is shared. Each worker
needs throughput-lab installed. Finished shards are kept in OUT.shards: after an interruption the
same command runs only the others.
"""

import argparse
import ctypes
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from distributed import Client, Future, KilledWorker, LocalCluster, as_completed, get_worker

EXAMPLES = """examples:
  python scripts/cluster.py plan.toml --out results/runs/big --workers 8
  python scripts/cluster.py plan.toml --out results/runs/big --scheduler tcp://10.0.0.1:8786
  python scripts/cluster.py plan.toml --out results/runs/big --workers 100 --slurm queue=short"""
DEFAULT_SHARDS = 32
FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130

# A folder's files by their relative paths.
Tree = dict[str, bytes]


class RefusalError(Exception):
    """The work cannot begin."""


class ShardError(Exception):
    """A worker gave no complete shard."""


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


def end_with_parent() -> Callable[[], object] | None:
    """On Linux, keeps a killed worker's sweep from running on beside its replacement."""
    if sys.platform != "linux":
        return None
    prctl, set_parent_death_signal = ctypes.CDLL(None).prctl, 1
    return lambda: prctl(set_parent_death_signal, int(signal.SIGKILL))


@dataclass(frozen=True)
class Task:
    """What every shard's run needs. It is sent to the workers."""

    binary: str
    shards: int
    threads: int

    def run(self, plan: Tree, index: int) -> Tree:
        """Runs on a worker, in a fresh folder, so that running it twice is harmless."""
        with tempfile.TemporaryDirectory(dir=get_worker().local_directory) as scratch:
            source, out = Path(scratch, "plan"), Path(scratch, "out")
            unpack(plan, source)
            command = [self.binary, "sweep", "--config", str(source / "experiment.toml"), "--out", str(out)]
            command += ["--shard", f"{index}/{self.shards}", "--jobs", str(self.threads)]
            # The user's consent to outside programs was checked when the plan was made.
            command += ["--quiet", "--no-report", "--allow-commands"]
            ended = subprocess.run(command, capture_output=True, check=False, preexec_fn=end_with_parent())
            provenance = out / "provenance.json"
            # A run that failed is a row like any other, so the exit status does not decide.
            if provenance.exists() and json.loads(provenance.read_bytes())["complete"]:
                return pack(out)
            raise ShardError(f"status {ended.returncode}: {ended.stderr.decode(errors='replace').strip()}")


def resolve_plan(arguments: argparse.Namespace) -> Tree:
    """The experiment with every file that it names, checked by throughput-lab."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "plan")
        command = [arguments.binary, "sweep", f"--config={arguments.experiment}", f"--out={out}"]
        command += ["--plan-only", "--quiet"] + ["--allow-commands"] * arguments.allow_commands
        ended = subprocess.run(command, capture_output=True, text=True, check=False)
        if ended.returncode != 0:
            raise RefusalError(ended.stderr.strip().removeprefix("error: "))
        return pack(out)


def fingerprint(plan: Tree) -> bytes:
    """Changes with the experiment, with a file that it names, and with the program's solvers."""
    named = sorted(name for name in plan if name == "experiment.toml" or "/" in name)
    hashes = [(name, hashlib.sha256(plan[name]).hexdigest()) for name in named]
    solvers = json.loads(plan["provenance.json"])["solver_version"]
    return hashlib.sha256(json.dumps([solvers, hashes]).encode()).hexdigest().encode()


def open_store(store: Path, out: Path, plan: Tree, shards: int | None) -> int:
    """Starts or resumes the folder of finished shards. Gives their planned number."""
    if not store.exists():
        if out.exists() and any(out.iterdir()):
            raise RefusalError(f"{out} is not empty\n  choose another --out")
        store.parent.mkdir(parents=True, exist_ok=True)
        unpack({"fingerprint": fingerprint(plan), "count": b"%d" % (shards or DEFAULT_SHARDS)}, store)
    if (store / "fingerprint").read_bytes() != fingerprint(plan):
        raise RefusalError(f"{store} holds shards of another experiment or version\n  choose another --out")
    count = int((store / "count").read_bytes())
    if shards not in (None, count):
        raise RefusalError(f"{store} was begun with {count} shards\n  omit --shards, or choose another --out")
    return count


@contextmanager
def connect(arguments: argparse.Namespace) -> Iterator[Client]:
    with ExitStack() as stack:
        if arguments.scheduler:
            cluster = arguments.scheduler
        elif arguments.slurm is not None:
            from dask_jobqueue.slurm import SLURMCluster

            # One Dask thread a job runs one shard at a time, on `job_cpu` cores.
            options = {"cores": 1, "job_cpu": arguments.threads, "memory": f"{2 * arguments.threads}GiB"}
            cluster = stack.enter_context(SLURMCluster(**options | dict(arguments.slurm)))
            cluster.adapt(minimum_jobs=0, maximum_jobs=arguments.workers)
        else:
            local = LocalCluster(
                n_workers=arguments.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
            )
            cluster = stack.enter_context(local)
        yield stack.enter_context(Client(cluster))


def gather(client: Client, task: Task, plan: Tree, missing: dict[int, Path], retries: int) -> int:
    """Runs the missing shards, and saves each as it arrives. Gives the number that failed."""
    # As a task's result the plan is sent to each worker once, and outlives any worker.
    shared: Future[Tree] = client.submit(dict, list(plan.items()), pure=False)
    indices = {
        client.submit(task.run, shared, index, retries=retries, pure=False): index for index in missing
    }
    done, failed, started = task.shards - len(missing), 0, time.monotonic()
    for future in as_completed(list(indices)):
        index = indices.pop(future)
        try:
            unpack(future.result(), missing[index])
        except (ShardError, KilledWorker, OSError) as error:
            failed += 1
            note(f"error: shard {index} failed: {error}")
        else:
            done += 1
            note(f"{done} of {task.shards} shards done after {time.monotonic() - started:.1f} s")
        # Or Dask would compute it again if its worker were lost.
        future.release()
    return failed


def run(arguments: argparse.Namespace) -> int:
    if shutil.which(arguments.binary) is None:
        raise RefusalError(
            f"cannot find {arguments.binary}\n  install throughput-lab, or give its path as --binary"
        )
    out = arguments.out.resolve()
    store = out.with_name(out.name + ".shards")
    plan = resolve_plan(arguments)
    count = open_store(store, out, plan, arguments.shards)
    folders = {index: store / str(index) for index in range(1, count + 1)}
    missing = {index: folder for index, folder in folders.items() if not folder.exists()}
    if missing:
        local = str(Path(arguments.binary).absolute()) if os.sep in arguments.binary else arguments.binary
        task = Task(arguments.worker_binary or local, count, arguments.threads)
        with connect(arguments) as client:
            note(f"running {len(missing)} of {count} shards")
            failed = gather(client, task, plan, missing, arguments.retries)
        if failed:
            note(f"error: {failed} of {count} shards are missing\n  the same command runs only those")
            return FAULT
    merge = [arguments.binary, "merge", *map(str, folders.values()), f"--out={out}"]
    return subprocess.run(merge + ["--no-report"] * arguments.no_report, check=False).returncode


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def setting(text: str) -> tuple[str, object]:
    """KEY=VALUE, where the value is JSON or else plain text."""
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE")
    try:
        return key, json.loads(value)
    except ValueError:
        return key, value


def parse() -> argparse.Namespace:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, epilog=EXAMPLES, formatter_class=formatter)
    add = parser.add_argument
    add("experiment", type=Path, help="the experiment file")
    add("--out", type=Path, required=True, help="the result folder")
    add("--workers", type=positive, default=os.cpu_count(), help="local workers, or the most Slurm jobs")
    add("--threads", type=positive, default=1, help="threads that a worker gives its shard (default: 1)")
    add("--shards", type=positive, help=f"several for each worker (default: {DEFAULT_SHARDS})")
    add("--retries", type=int, default=2, help="further tries for a shard that fails (default: 2)")
    add("--binary", default="throughput-lab", help="the program here (default: from PATH)")
    add("--worker-binary", help="the program on the workers, if it is not --binary")
    add("--allow-commands", action="store_true", help="run outside programs that a result folder names")
    add("--no-report", action="store_true", help="merge the rows, and draw nothing")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--scheduler", metavar="ADDRESS", help="join this Dask scheduler instead of starting a local one")
    where(
        "--slurm", nargs="*", type=setting, metavar="KEY=VALUE", help="ask Slurm, with SLURMCluster options"
    )
    return parser.parse_args()


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return run(parse())
    except (RefusalError, OSError) as error:
        note(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        note("interrupted; the same command goes on with the missing shards")
        return INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
