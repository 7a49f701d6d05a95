"""Trundle's window on a private X server, worked with real key and mouse events. For tests and benchmarks."""

import os
import queue
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

AVAILABLE = bool(shutil.which("Xvfb") and shutil.which("xdotool"))
PATIENCE = 30.0  # seconds to wait for what should take a moment

# Says which version is driving, and how many ticks its memory has counted.
TALKER = """\
from dataclasses import dataclass

@dataclass
class Memory:
    ticks: int = 0

memory = Memory()

def step(robot):
    memory.ticks += 1
    robot.drive(0.0)
    print("version{version}", memory.ticks)
"""
OPEN_FLOOR = '[[robot]]\nmodel = "khepera3"\ncontroller = "script.py"\n'


@contextmanager
def display(size: str = "1400x900") -> Iterator[dict[str, str]]:
    """Starts a server, and yields the environment that reaches it."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = int(server.stdout.readline())
            yield {**os.environ, "DISPLAY": f":{number}", "SDL_VIDEODRIVER": "x11", "PYTHONUNBUFFERED": "1"}
        finally:
            server.terminate()


class Window:
    def __init__(self, process: subprocess.Popen[str], env: dict[str, str]) -> None:
        self._process, self._env = process, env
        self._lines: queue.Queue[str] = queue.Queue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        for line in self._process.stdout:
            self._lines.put(line.rstrip())

    def xdotool(self, *words: object) -> str:
        command = ["xdotool", *map(str, words)]
        return subprocess.check_output(command, env=self._env, text=True, timeout=PATIENCE).strip()

    def drag(self, start: tuple[int, int], end: tuple[int, int]) -> None:
        move = ("mousemove", "--window", self.id)
        self.xdotool(*move, *start, "mousedown", 1, *move, *end, "mouseup", 1)

    def click(self, at: tuple[int, int]) -> None:
        self.xdotool("mousemove", "--window", self.id, *at, "click", 1)

    def title(self) -> str:
        return self.xdotool("getwindowname", self.id)

    def focus(self) -> None:
        search = ["xdotool", "search", "--onlyvisible", "--class", "trundle"]
        deadline = time.monotonic() + PATIENCE
        while not (found := subprocess.run(search, env=self._env, capture_output=True, text=True).stdout.split()):
            if not self._reader.is_alive() or time.monotonic() > deadline:
                raise RuntimeError("No window opened:\n" + "\n".join(list(self._lines.queue)[-20:]))
            time.sleep(0.05)
        self.id = found[0]
        self.xdotool("windowfocus", "--sync", self.id)

    def read_until(self, words: str) -> list[str]:
        """The lines printed, up to the first that holds `words`."""
        lines, deadline = [], time.monotonic() + PATIENCE
        while not lines or words not in lines[-1]:
            try:
                lines.append(self._lines.get(timeout=deadline - time.monotonic()))
            except (queue.Empty, ValueError):
                raise TimeoutError(f"{words!r} never came; the last lines were {lines[-20:]}") from None
        return lines

    def close(self, number: int = signal.SIGTERM) -> int:
        """SDL turns SIGTERM into the event of the close button. Returns the exit status."""
        self._process.send_signal(number)
        status = self._process.wait(PATIENCE)
        self._reader.join(PATIENCE)
        return status


@contextmanager
def window(env: dict[str, str], folder: Path, *arguments: str) -> Iterator[Window]:
    """Runs Python with `arguments`, and waits for its window."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([sys.executable, *arguments], cwd=folder, env=env, text=True, **pipes) as process:
        opened = Window(process, env)
        try:
            opened.focus()
            yield opened
        finally:
            process.kill()
            opened.close()
