"""Installed outside the checkout, with no extra and no display, the demo works."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.needs import ROOT, absent, program

pytestmark = pytest.mark.slow


def call(*command, cwd):
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "PYTHONPATH")
    }
    run = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def check_demo(venv, folder):
    folder.mkdir()
    assert "PASSED" in call(venv / "bin" / "fe-hotspot", "demo", "-o", "out", cwd=folder)
    assert len(json.loads((folder / "out" / "summary.json").read_text())["toes"]) == 2
    assert (folder / "out" / "report.html").stat().st_size > 100_000
    plugin = call(venv / "bin" / "fe-hotspot", "paraview", "--plugin-path", cwd=folder).strip()
    assert plugin.startswith(str(venv))
    assert os.path.isfile(plugin)


def test_from_a_wheel_and_from_a_git_url(tmp_path):
    program("git")
    if not (ROOT / ".git").exists():
        absent("this is not a git checkout")
    venv = tmp_path / "venv"
    pip = venv / "bin" / "pip"
    call(sys.executable, "-m", "venv", venv, cwd=tmp_path)

    call(pip, "wheel", "--no-deps", "-w", "dist", ROOT, cwd=tmp_path)
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert archive.getinfo("fe_hotspot/data/demo_joint.frd.xz").file_size < 3e6
    call(pip, "install", wheel, cwd=tmp_path)
    check_demo(venv, tmp_path / "wheel")

    call(pip, "uninstall", "-y", "fe-hotspot", cwd=tmp_path)
    call(pip, "install", f"git+{ROOT.as_uri()}", cwd=tmp_path)
    check_demo(venv, tmp_path / "git")
