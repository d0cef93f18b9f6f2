"""Runs a sweep's shards on a Dask cluster and merges them into one result folder.

The plan travels to the workers, and the rows back, through Dask, so no disk is shared. Each worker
needs throughput-lab installed. Rows are kept in OUT.shards as they come: after an interruption the
same command makes only the others.
"""

import argparse
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import uuid
import zipfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from distributed import Client, Future, KilledWorker, LocalCluster

from dask_sweep import shard
from dask_sweep.options import LOOPBACK, job_options
from dask_sweep.shard import Ledger, ShardError, StoppedError, Task, Tree
from dask_sweep.slurm import ClusterError, Jobs, job_script, start_scheduler
from dask_sweep.store import DEFAULT_SHARDS, RefusalError, Store, resolve_plan

EXAMPLES = """examples:
  python scripts/cluster.py plan.toml --out results/runs/big --workers 8
  python scripts/cluster.py plan.toml --out results/runs/big --scheduler tcp://10.0.0.1:8786
  python scripts/cluster.py plan.toml --out results/runs/big --workers 100 --slurm queue=short"""
FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130
POLL_SECONDS = 0.2


@contextmanager
def connect(arguments: argparse.Namespace) -> Iterator[tuple[Client, Jobs | None]]:
    with ExitStack() as stack:
        jobs = None
        if arguments.scheduler:
            cluster = arguments.scheduler
        elif arguments.slurm is not None:
            options = job_options(dict(arguments.slurm), arguments.threads)
            cluster = stack.enter_context(start_scheduler(options))
            jobs = Jobs(partial(job_script, cluster), options, arguments.workers, arguments.patience)
            note(jobs.describe())
        else:
            local = LocalCluster(
                n_workers=arguments.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=LOOPBACK,
                worker_dashboard_address=LOOPBACK,
                # A configured contact address is for a cluster's nodes, and would lead these workers away.
                scheduler_kwargs={"contact_address": ""},
            )
            cluster = stack.enter_context(local)
        try:
            client = stack.enter_context(Client(cluster))
        except (OSError, ValueError, RuntimeError) as error:
            raise RefusalError(f"cannot reach the scheduler: {error}") from None
        try:
            yield client, jobs
        finally:
            if jobs:
                jobs.cancel(jobs.alive)


@contextmanager
def through_scheduler() -> Iterator[None]:
    """Dask has many errors for a scheduler that is gone, among them a bare Exception."""
    try:
        yield
    except (ClusterError, ShardError, StoppedError, KilledWorker):
        raise
    except (Exception, CancelledError) as error:
        raise ClusterError(f"lost the scheduler: {error or type(error).__name__}") from None


def send_code(client: Client) -> None:
    """Gives `shard` to the scheduler and to every worker, also those that come later."""
    source = Path(shard.__file__)
    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch, "dask_sweep.zip")
        with zipfile.ZipFile(archive, "w") as package:
            for path in (source, source.with_name("__init__.py")):
                package.write(path, f"dask_sweep/{path.name}")
        client.upload_file(str(archive))


def gather(ledger: Ledger, jobs: Jobs | None, task: Task, plan: Tree, store: Store) -> None:
    """Runs the missing shards, and saves their rows as they arrive."""
    client, started = ledger.client, time.monotonic()
    tries = dict.fromkeys(store.missing(), task.retries)
    checkpoints = {index: store.checkpoint(index) for index in tries}
    with through_scheduler():
        send_code(client)
        ledger.save("plan", plan)
        for index, checkpoint in checkpoints.items():
            ledger.save(str(index), checkpoint)
        saved = ledger.rows()
    running: dict[int, Future[Tree]] = {}
    # The times that Dask gave each shard up for its lost workers, since any shard last got on.
    stalls: Counter[int] = Counter()
    while tries:
        with through_scheduler():
            for index in tries.keys() - running.keys():
                running[index] = client.submit(task.run, index, pure=False)
            for line in jobs.tend(client, len(tries), sum(saved.values())) if jobs else []:
                note(line)
            rows = ledger.rows()
            grown = {i: ledger.load(str(i)) for i in tries if rows[str(i)] != saved[str(i)]}
        saved = rows
        for index, checkpoint in grown.items():
            store.save_checkpoint(index, checkpoint)
            stalls.clear()
        for index in [index for index, future in running.items() if future.done()]:
            try:
                # Once dropped, a future is not computed again if its worker is lost.
                with through_scheduler():
                    tree = running.pop(index).result()
                store.finish(index, tree)
            except (StoppedError, KilledWorker):
                # A task that gets to start counts its own losses, and gives up before this does.
                stalls[index] += 1
                if stalls[index] <= task.retries + 1:
                    continue
                note(f"error: shard {index} failed: its workers keep dying\n  see their logs")
            except ShardError as error:
                tries[index] -= 1
                if tries[index] >= 0:
                    continue
                note(f"error: shard {index} failed: {error}")
            else:
                done = task.shards - len(store.missing())
                note(f"{done} of {task.shards} shards done after {time.monotonic() - started:.1f} s")
            del tries[index]
            stalls.clear()
        time.sleep(POLL_SECONDS)


def run_missing(arguments: argparse.Namespace, plan: Tree, store: Store) -> None:
    local = str(Path(arguments.binary).absolute()) if os.sep in arguments.binary else arguments.binary
    with connect(arguments) as (client, jobs):
        note(f"running {len(store.missing())} of {store.count} shards")
        advice = "one run may need more memory or time than a worker has"
        if jobs:
            advice = f"one run may outlast the walltime of {jobs.walltime()}; raise walltime= or memory="
        ledger = Ledger(client, f"throughput-lab-{uuid.uuid4().hex}")
        binary = arguments.worker_binary or local
        task = Task(ledger.sweep, binary, store.count, arguments.threads, arguments.retries, advice)
        gather(ledger, jobs, task, plan, store)
        with through_scheduler():
            ledger.set(value={})


def run(arguments: argparse.Namespace) -> int:
    if shutil.which(arguments.binary) is None:
        raise RefusalError(
            f"cannot find {arguments.binary}\n  install throughput-lab, or give its path as --binary"
        )
    out = arguments.out.resolve()
    plan = resolve_plan(arguments.binary, arguments.experiment, arguments.allow_commands)
    store = Store.open(out, plan, arguments.shards)
    if store.missing():
        try:
            run_missing(arguments, plan, store)
        except ClusterError as error:
            note(f"error: {error}")
    if missing := len(store.missing()):
        note(f"error: {missing} of {store.count} shards are missing\n  the same command goes on with those")
        return FAULT
    merge = [arguments.binary, "merge", *map(str, store.shards().values()), f"--out={out}"]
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
        parsed = json.loads(value)
    except ValueError:
        return key, value
    # As numbers, the account 12e3 and the queue 1.10 would be written in another way.
    return key, value if isinstance(parsed, float) else parsed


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
    add(
        "--patience",
        type=positive,
        default=60,
        help="seconds for a first worker if squeue fails (default: 60)",
    )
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
    # Dask logs a traceback for each loss that this script reports in a line.
    # Some of its loggers have levels of their own, so setting their parent's is not enough.
    logging.disable(logging.ERROR)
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
