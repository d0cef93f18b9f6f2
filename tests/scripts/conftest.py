import json
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root() -> Path:
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def binary(root: Path) -> str:
    """The program, freshly built as `cargo test` builds it, so that the two share one build."""
    command = ["cargo", "test", "--no-run", "--quiet", "--message-format", "json"]
    built = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, check=True)
    artifacts = (json.loads(line) for line in built.stdout.splitlines())
    programs = (each["executable"] for each in artifacts if each.get("executable"))
    return next(path for path in programs if Path(path).stem == "throughput-lab")
