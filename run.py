"""Set Yearclass up in .venv and run it. This script needs only Python 3.11 or later.

python run.py [FILE...]      open the dashboard
python run.py test [...]     run the tests; further arguments go to pytest
python run.py lint           run ruff and mypy
python run.py bench [TOPIC]  run the benchmarks
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


def module(*arguments: str, folder: Path = ROOT) -> int:
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-m", *arguments]
    return subprocess.call(command, cwd=folder, env={**os.environ, "PYTHONPATH": paths})


def install(extra: str = "") -> bool:
    """Install the pinned requirements and one group of extras. False if that was done before."""
    import tomllib  # after the check of Python's version

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"].get(extra, [])
    wanted = (ROOT / "requirements.txt").read_bytes() + repr(extras).encode()
    done = HOME / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if done.exists():
        return False
    if not PYTHON.exists() or not any(HOME.glob("installed-*")):
        print("Setting up .venv. This takes a few minutes, once.", flush=True)
        venv.create(HOME, with_pip=True)
    quietly = ("--quiet", "--disable-pip-version-check")
    if module("pip", "install", *quietly, "-r", "requirements.txt", *extras):
        sys.exit("The packages could not be installed: see the messages above.")
    has_browser = os.environ.get("YEARCLASS_BROWSER") or any(map(shutil.which, BROWSERS))
    if extra == "test" and not has_browser and module("playwright", "install", "chromium"):
        print("Chromium could not be fetched, so the browser tests will be skipped.")
    done.touch()
    return True


def main(arguments: list[str]) -> int:
    task, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if task == "test":
        install("test")
        return module("pytest", *(rest or ["-q", "-n", "2", "--dist", "loadfile"]))
    if task == "bench":
        install("test")
        return module("tests.benchmarks", *rest)
    if task == "lint":
        install("lint")
        return module("ruff", "check") or module("ruff", "format", "--check") or module("mypy")
    if install():
        module("engine", "compile")
    return module("engine", "serve", *arguments, folder=Path.cwd())


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Yearclass needs Python 3.11 or later.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
