"""The options of SLURMCluster, from the command line and from Dask's configuration.

Dask and Slurm read the same amount differently: 4000 is bytes to one and MiB to the other. So each amount
is read here, and handed to both in a form that has one meaning.
"""

import math
import re
from typing import Any

import dask.config
from dask.utils import parse_bytes, parse_timedelta
from dask_jobqueue.slurm import slurm_format_bytes_ceil

from .store import RefusalError

Options = dict[str, Any]

LOOPBACK = "127.0.0.1:0"
MIB, GIB = 2**20, 2**30
# Python with Dask does not start in less. As a number of MiB it is more than any node has, so a bare number
# from here on is bytes.
LEAST_MEMORY = 64 * MIB
# Dask would take a text for a list of its letters.
LISTS = {"worker_extra_args", "job_extra_directives", "job_script_prologue", "job_directives_skip"}
FORMER_NAMES = {
    "extra": "worker_extra_args",
    "job_extra": "job_extra_directives",
    "env_extra": "job_script_prologue",
    "header_skip": "job_directives_skip",
    "project": "account",
}
# What is read here from the configuration. Dask reads the rest itself.
CONFIGURED = LISTS | {"cores", "job_cpu", "processes", "memory", "job_mem"}
CONFIGURED |= {"walltime", "log_directory", "scheduler_options"}
# An option on the command line also replaces the configured ones that were chosen to go with it.
COMPANIONS = {"cores": ["job_cpu", "processes"], "memory": ["job_mem"], "job_mem": ["memory"]}
# What the script decides itself, and what a user can do instead.
RESERVED = {"n_workers": "give --workers", "asynchronous": "leave it out"}
RESERVED_FLAGS = {"--name": "leave it out", "--nthreads": "give cores=", "--nworkers": "give processes="}


def job_options(given: Options, threads: int) -> Options:
    """The options that give every timed run a CPU of its own. `given` wins over the configuration."""
    given = tidied(given)
    options = configured(given) | given
    scheduler, worker = options.get("scheduler_options", {}), options.get("worker_extra_args", [])
    if not isinstance(scheduler, dict):
        raise refusal("scheduler_options is not a JSON object", 'write it as in {"port": 8786}')
    flags = {word.partition("=")[0] for item in worker for word in str(item).split()}
    for name, remedy in (RESERVED | RESERVED_FLAGS).items():
        if name in options or name in flags:
            raise refusal(f"the script sets {name} itself", remedy)
    options |= cpus(options, threads)
    options |= memory(options)
    return options | {
        "n_workers": 0,
        "walltime": walltime(options["walltime"]) if "walltime" in options else None,
        "scheduler_options": {"dashboard_address": LOOPBACK} | scheduler,
        "worker_extra_args": ["--no-dashboard", "--dashboard-address", LOOPBACK, *worker],
    }


def refusal(cause: str, remedy: str) -> RefusalError:
    return RefusalError(f"--slurm: {cause}\n  {remedy}")


def tidied(options: Options) -> Options:
    """Without the options that are not set, under their present names, and with a list where one is due."""
    named = {key.replace("-", "_"): value for key, value in options.items() if value is not None}
    for former, present in FORMER_NAMES.items():
        if (value := named.pop(former, None)) and not named.get(present):
            named[present] = value
    for key in LISTS & named.keys():
        named[key] = [named[key]] if isinstance(named[key], str) else named[key]
        if not isinstance(named[key], list | tuple):
            raise refusal(f"{key} is neither a text nor a list", 'write it as in ["one", "two"]')
    return named


def configured(given: Options) -> Options:
    section = f"jobqueue.{given.get('config_name', 'slurm')}"
    if not isinstance(found := dask.config.get(section, None), dict):
        raise refusal(f"Dask's configuration has no section {section}", "correct config_name")
    replaced = {other for key in given for other in [key, *COMPANIONS.get(key, [])]}
    options = {key: value for key, value in tidied(found).items() if key in CONFIGURED - replaced}
    # YAML reads 12:00:00 as 43200, which Slurm would take for minutes.
    if isinstance(time := options.get("walltime"), int | float) and time >= 60:
        raise refusal(
            f"{section}.walltime is the number {time}, which may be minutes or seconds",
            "write it in quotes, as in '12:00:00'",
        )
    return options


def cpus(options: Options, threads: int) -> Options:
    used = options.get("cores", options.get("job_cpu", threads))
    asked, processes = options.get("job_cpu", used), options.get("processes", 1)
    if not (type(used) is int and type(asked) is int and threads <= used <= asked):
        raise refusal(
            f"cores must be a whole number from --threads ({threads}) up to job_cpu, not {used!r}",
            "runs that share a CPU are timed wrongly; give cores alone",
        )
    # For Dask a core is a thread, which runs one shard at a time.
    shards = used // threads
    if not (type(processes) is int and 1 <= processes <= shards):
        raise refusal(
            f"processes must be a whole number from 1 to cores / --threads ({shards}), not {processes!r}",
            "runs that share a CPU are timed wrongly; give processes=1",
        )
    # Without a nanny, a job ends with its worker.
    if not isinstance(nanny := options.get("nanny", processes > 1), int):
        raise refusal(f"nanny is {nanny!r}", "write true or false")
    return {"cores": shards, "job_cpu": asked, "processes": processes, "nanny": nanny}


def memory(options: Options) -> Options:
    """`memory` is the workers' limit and `job_mem` what Slurm is asked for. Each defaults to the other."""
    amounts = [amount(key, options[key]) for key in ["memory", "job_mem"] if key in options]
    amounts = amounts or [amount("memory", f"{2 * options['job_cpu']}G")]
    return {"memory": amounts[0][0], "job_mem": amounts[-1][1]}


def amount(key: str, value: object) -> tuple[int, str]:
    """An amount of memory in bytes for Dask, and as Slurm writes it."""
    remedy = f"give MiB or a unit, as in {key}=4000 or {key}=4GiB"
    parts = re.fullmatch(r"(\d+\.?\d*(?:E\+?\d\d?)?) *([KMGT]?)(I?B|)", str(value).strip().upper())
    if not parts or parts[2] + parts[3] == "IB":
        raise refusal(f"{key} is {value!r}, which is no amount of memory", remedy)
    number, prefix, ending = float(parts[1]), parts[2], parts[3]
    if number == 0:
        # All of a node's memory for Slurm, and no limit for Dask.
        return 0, "0"
    if not prefix and not ending and number < LEAST_MEMORY:
        prefix = "M"
    # 4GB is 4 * 10^9 bytes in Dask's own option, and 4 GiB in the one that goes to Slurm as it is.
    decimal = key == "memory" and ending == "B"
    size: int = parse_bytes(f"{number:f}{prefix}{'iB' if prefix and not decimal else 'B'}")
    if size < LEAST_MEMORY:
        raise refusal(f"{key}={value} is {size / MIB:.3g} MiB, too little for a worker", remedy)
    if decimal or not prefix:
        return size, slurm_format_bytes_ceil(size)
    return size, f"{math.ceil(size / MIB)}M" if size % GIB else f"{size // GIB}G"


def walltime(value: object) -> str:
    """A time in one of Slurm's forms or with a unit, as [days-]hours:minutes:seconds."""
    text = str(value).strip()
    if text.upper() in ("0", "-1", "UNLIMITED", "INFINITE"):
        return "UNLIMITED"
    if parts := re.fullmatch(r"(?:(\d+)-)?(\d+)(?::(\d+))?(?::(\d+))?", text):
        numbers = [int(part) for part in parts.groups() if part]
        # Without days, one number is minutes, and two are minutes and seconds.
        units = [86_400, 3600, 60, 1] if parts[1] else [3600, 60, 1] if len(numbers) == 3 else [60, 1]
        seconds = sum(number * unit for number, unit in zip(numbers, units, strict=False))
    elif re.fullmatch(r"\d+\.?\d* *([smhd]|(second|minute|hour|day)s?)", text, flags=re.IGNORECASE):
        seconds = math.ceil(parse_timedelta(text))
    else:
        raise refusal(f"walltime is {value!r}, which is no time", "write it as in 02:00:00, 1-12:00:00 or 2h")
    days = f"{seconds // 86_400}-" if seconds >= 86_400 else ""
    return f"{days}{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
