"""What a test needs from outside: it skips where that is absent, but fails in CI."""

import importlib
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def absent(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI must have it")
    pytest.skip(reason)


def shared_path(*parts):
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        absent(f"../shared/{'/'.join(parts)} is absent")
    return path


def program(name):
    return shutil.which(name) or absent(f"{name} is not installed")


def module(name):
    try:
        return importlib.import_module(name)
    except (ImportError, OSError) as error:
        return absent(f"{name} cannot be imported ({error})")
