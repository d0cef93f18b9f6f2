import json
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root() -> Path:
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def binary(root: Path) -> str:
    """The program, freshly built."""
    command = ["cargo", "build", "--quiet", "--bin", "throughput-lab", "--message-format", "json"]
    built = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, check=True)
    return next(path for line in built.stdout.splitlines() if (path := json.loads(line).get("executable")))
