"""Installs the last commit from a wheel and from a git URL, and tries each from another folder."""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def try_install(source: str, folder: Path) -> str:
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin")

    def call(program, *arguments):
        return subprocess.run([programs / program, *arguments], cwd=folder, check=True, capture_output=True).stdout

    call("python", "-m", "pip", "install", source)
    call("trundle", "list")
    call("trundle", "new", "mine", "--world", "sandbox")
    call("trundle", "check", "mine.toml")
    call("trundle", "run", "mine.toml", "--time", "5", "--csv", "mine.csv")
    call("trundle", "run", "sandbox", "--time", "1", "--record", "run.trundle")
    call("trundle", "replay", "run.trundle", "--verify")
    call("trundle", "batch", "line", "-c", "pid_sketch", "--seeds", "0", "--html", "report.html")
    return json.loads(call("trundle", "run", "obstacles", "--json", "--gif", "run.gif"))["digest"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        url = f"git+{ROOT.as_uri()}"
        subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", scratch, url], check=True)
        (wheel,) = Path(scratch).glob("*.whl")
        print(f"wheel of {wheel.stat().st_size / 1000:.0f} kB: digest", try_install(str(wheel), Path(scratch, "a")))
        print("git URL: digest", try_install(url, Path(scratch, "b")))
