"""Running the real command, and looking at what it leaves behind."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx
import psutil

HYDROCORE = [sys.executable, "-m", "hydrocore"]


def environment(**variables):
    """Ours, but for any Prefect server or store that the developer has chosen."""
    own = ("PREFECT_", "HYDROCORE_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    return kept | {name: str(value) for name, value in variables.items()}


def hydrocore(*arguments, env=None, cwd=None):
    command = [*HYDROCORE, *map(str, arguments)]
    return subprocess.run(
        command,
        env=env or environment(),
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


@contextmanager
def started(command, env, output, cwd=None):
    """A process whose output goes to a file. It and its children end with the block."""
    with output.open("w") as file:
        process = psutil.Popen(list(map(str, command)), env=env, cwd=cwd, stdout=file, stderr=file)
    try:
        yield process
    finally:
        if process.poll() is None:
            for member in [*process.children(recursive=True), process]:
                if is_alive(member):
                    member.kill()
        process.wait()


def children_named(process, word):
    """Those that have `word` in their command line. On Windows a launcher may stand between."""
    found = [child for child in process.children(recursive=True) if word in command_of(child)]
    return [child for child in found if not set(child.children()) & set(found)]


def command_of(process):
    """Empty for one that has ended, or on Windows has only begun to start."""
    try:
        return str(process.cmdline())
    except (psutil.Error, OSError):
        return ""


def write_foreign_settings(folder):
    """Another project's settings, which Prefect would fail on if it read them."""
    for name in ("prefect.toml", "pyproject.toml"):
        (folder / name).write_text("[not TOML")
    (folder / ".env").write_text("PREFECT_CLIENT_MAX_RETRIES=many")


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(condition, seconds=180):
    """The first true value of `condition()`. The limit is only there to end a hung test."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def records(api, kind, **filters):
    """Flow runs, task runs or artifacts, as the server has them."""
    response = httpx.post(f"{api}/{kind}/filter", json=filters, timeout=60, trust_env=False)
    return response.raise_for_status().json()
