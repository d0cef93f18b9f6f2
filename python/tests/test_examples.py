"""The examples run, and show what they promise."""

import ast
import subprocess
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

import throughput_lab as tl

EXAMPLES = Path(__file__).parents[2] / "examples"


def shown_by(name: str) -> list[dict[str, Any]]:
    notebook = nbformat.read(EXAMPLES / name, as_version=4)
    NotebookClient(notebook, kernel_name="python3").execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    return [output.get("data", {}) for output in outputs]


def printed_by(name: str) -> str:
    command = [sys.executable, "-B", "-X", "utf8", str(EXAMPLES / name)]
    ran = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout


def test_the_tour_runs_and_draws() -> None:
    shown = shown_by("tour.ipynb")
    assert any("Gearbox" in data.get("image/svg+xml", "") for data in shown)
    assert any("<svg" in data.get("text/html", "") and "by-deadline" in data["text/html"] for data in shown)


def test_the_study_gives_a_papers_tables_and_figures_in_under_40_lines_beside_the_heuristic() -> None:
    assert "noisy" in printed_by("study.py")
    assert "Noisy greedy" in Path("paper/tables/ranking.tex").read_text(encoding="utf-8")
    assert "Noisy greedy" in Path("paper/figures/gap-vs-time.svg").read_text(encoding="utf-8")
    order = [place["algorithm"] for place in tl.Study("study").ranking]
    assert order.index("exact") < order.index("noisy") < order.index("jackson")
    text = (EXAMPLES / "study.py").read_text(encoding="utf-8")
    (heuristic,) = (node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef))
    assert text.count("\n") - (ast.get_source_segment(text, heuristic) or "").count("\n") < 40


def test_the_study_runs_as_a_notebook() -> None:
    shown = shown_by("study.ipynb")
    assert any("mean_ratio" in data.get("text/html", "") for data in shown)
    assert any("noisy" in data.get("image/svg+xml", "") for data in shown)


def test_optuna_chooses_a_setting_that_is_reported_on_other_instances() -> None:
    assert printed_by("tune_with_optuna.py").startswith("chosen: {'tries': ")
    rows = [row for row in tl.Study("tuned").rows if row["algorithm"] == "tuned"]
    assert (len(rows), len({row["settings"] for row in rows})) == (36, 1)
