"""How `--slurm` reads its options and Dask's configuration."""

import dask.config
import pytest

from dask_sweep.options import GIB, MIB, Options, job_options
from dask_sweep.store import RefusalError


def read(*keys: str, site: Options | None = None, **given: object) -> list[object]:
    with dask.config.set({f"jobqueue.{key}": value for key, value in (site or {}).items()}):
        options = job_options(given, threads=1)
    return [options[key] for key in keys]


@pytest.mark.parametrize(
    ("given", "for_dask", "for_slurm"),
    [
        ({}, 2 * GIB, "2G"),
        ({"cores": 3}, 6 * GIB, "6G"),
        ({"memory": 4000}, 4000 * MIB, "4000M"),
        ({"memory": "4000"}, 4000 * MIB, "4000M"),
        ({"memory": "4000M"}, 4000 * MIB, "4000M"),
        ({"memory": "64G"}, 64 * GIB, "64G"),
        ({"memory": "1.5 GiB"}, 1536 * MIB, "1536M"),
        ({"memory": "64GB"}, 64 * 10**9, "60G"),
        ({"memory": "4e9"}, 4 * 10**9, "4G"),
        ({"memory": 0}, 0, "0"),
        ({"job_mem": 500}, 500 * MIB, "500M"),
        ({"job_mem": "64GB"}, 64 * GIB, "64G"),
        ({"memory": "1GiB", "job_mem": "8GiB"}, GIB, "8G"),
    ],
)
def test_dask_and_slurm_get_the_memory_that_was_meant(given: Options, for_dask: int, for_slurm: str) -> None:
    assert read("memory", "job_mem", **given) == [for_dask, for_slurm]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (90, "01:30:00"),
        ("2:30", "00:02:30"),
        ("36:00:00", "1-12:00:00"),
        ("1-12", "1-12:00:00"),
        ("0-1:30", "01:30:00"),
        ("1.5h", "01:30:00"),
        ("45 minutes", "00:45:00"),
        (0, "UNLIMITED"),
    ],
)
def test_a_walltime_is_read_as_slurm_reads_it_or_by_its_unit(given: object, meant: str) -> None:
    assert read("walltime", walltime=given) == [meant]


def test_the_configuration_wins_over_the_defaults_and_the_command_line_over_both() -> None:
    keys = "cores", "job_cpu", "processes", "job_mem", "log_directory"
    site = {"slurm.cores": 8, "slurm.job-cpu": 16, "slurm.processes": 2, "slurm.log-directory": "logs"}
    assert read(*keys, site=site | {"slurm.memory": "9GiB"}) == [8, 16, 2, "9G", "logs"]
    assert read(*keys, site=site | {"slurm.job-mem": "9G"}, cores=1, memory=500) == [1, 1, 1, "500M", "logs"]


def test_another_section_of_the_configuration_can_be_named() -> None:
    site = {"big": {"cores": 4, "walltime": "5:00:00", "scheduler-options": {"port": 9000}}}
    cores, time, scheduler = read("cores", "walltime", "scheduler_options", site=site, config_name="big")
    assert (cores, time, scheduler) == (4, "05:00:00", {"dashboard_address": "127.0.0.1:0", "port": 9000})


def test_a_text_is_one_item_of_a_list_also_under_an_options_former_name() -> None:
    prologue, worker = read("job_script_prologue", "worker_extra_args", env_extra="module load a", extra="-x")
    assert (prologue, worker[-1]) == (["module load a"], "-x")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"memory": 4}, "is 4 MiB, too little"),
        ({"memory": "plenty"}, "no amount of memory"),
        ({"memory": -1}, "no amount of memory"),
        ({"walltime": "1.5"}, "no time"),
        ({"site": {"slurm.walltime": 43200}}, "minutes or seconds"),
        ({"site": {"slurm.cores": 8, "slurm.job-cpu": 1}}, "share a CPU"),
        ({"processes": 2}, "share a CPU"),
        ({"nanny": "False"}, "true or false"),
        ({"n_workers": 5}, "give --workers"),
        ({"worker_extra_args": ["--nthreads=8"]}, "give cores="),
        ({"config_name": "absent"}, "no section jobqueue.absent"),
    ],
)
def test_an_option_that_would_be_misread_or_ignored_is_refused(given: Options, cause: str) -> None:
    with pytest.raises(RefusalError, match=cause):
        read(**given)
