"""A Prefect server on loopback that lives no longer than the process that started it.

It prints its port at once, and "ready" when it answers. It stops when its standard input closes,
which the operating system sees to even if the parent is killed. Its secret is in
PREFECT_SERVER_API_AUTH_STRING.
"""

import argparse
import asyncio
import os
import shutil
import socket
import sqlite3
import sys
import threading
import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from hydrocore.imports import without_garbage_collection

from .home import prefect_home, private_folder
from .lifetime import collect_garbage_rarely, pipes_to_parent

if TYPE_CHECKING:
    import uvicorn

HOST = "127.0.0.1"
READY = "ready"
_SQLITE = "sqlite+aiosqlite:///"
_SECONDS_TO_STOP = 8
_running: list["uvicorn.Server"] = []


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--scheduler", action="store_true", help="also schedule, and serve the UI")
    arguments = parser.parse_args()
    try:
        listener = socket.create_server((HOST, arguments.port))
    except OSError as error:
        sys.exit(f"cannot listen on port {arguments.port}: {os.strerror(error.errno or 0)}")
    port = listener.getsockname()[1]
    from_parent, to_parent = pipes_to_parent()
    _say(str(port), to_parent)
    threading.Thread(target=_stop_with_parent, args=(from_parent,), daemon=True).start()
    _configure(port, arguments.scheduler)
    with without_garbage_collection():
        _migrate()
        server = _server(arguments.scheduler, to_parent)
    collect_garbage_rarely()
    _running.append(server)
    server.run([listener])
    os._exit(0)  # Tearing down the interpreter would keep the parent waiting.


def _say(line: str, to_parent: BinaryIO) -> None:
    os.write(to_parent.fileno(), f"{line}\n".encode())


def _stop_with_parent(from_parent: BinaryIO) -> None:
    os.read(from_parent.fileno(), 1)
    for server in _running:
        if server.started:
            server.should_exit = True
            time.sleep(_SECONDS_TO_STOP)
    os._exit(0)


def _configure(port: int, scheduler: bool) -> None:
    os.environ["PREFECT_HOME"] = str(home := prefect_home())
    os.chdir(private_folder(home))  # away from another project's settings
    os.environ["PREFECT_SERVER_DATABASE_MIGRATE_ON_START"] = "false"
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    defaults = {
        # By default any web page that the user opens could drive the server.
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": f"http://{HOST}:{port}",
        "PREFECT_SERVER_DATABASE_TIMEOUT": "120",
        "PREFECT_SERVER_DATABASE_CONNECTION_TIMEOUT": "120",
        "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
        "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
        # A single run needs no blocks, and must not leave a memo that they are registered.
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": str(scheduler),
        "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": str(scheduler),
        # Runs and tasks are recorded anyway. A single command need not keep each event too.
        "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": str(scheduler),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    }
    for name, value in defaults.items():
        os.environ.setdefault(name, value)


def _migrate() -> None:
    from filelock import FileLock
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    # The UI is copied before it is served, and the installation may be read-only.
    os.environ.setdefault("PREFECT_SERVER_UI_STATIC_DIRECTORY", str(settings.home / "ui"))
    secret = settings.server.database.connection_url
    url = secret.get_secret_value() if secret else ""
    database = Path(url.removeprefix(_SQLITE))
    settings.home.mkdir(parents=True, exist_ok=True)
    with FileLock(settings.home / "migration.lock"):
        if url.startswith(_SQLITE) and database.suffix == ".db" and not database.exists():
            _create_whole(database)
        else:
            _upgrade()


def _create_whole(database: Path) -> None:
    """Migrate elsewhere and then rename, so that a killed first start leaves no half of it."""
    from prefect.server.database.configurations import AioSqliteConfiguration
    from prefect.server.database.dependencies import temporary_database_config

    scratch = database.with_suffix(".new")
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(exist_ok=True)
    draft, whole = scratch / "draft.db", scratch / "whole.db"
    with temporary_database_config(AioSqliteConfiguration(f"{_SQLITE}{draft}")):
        _upgrade()
    with closing(sqlite3.connect(draft)) as source, closing(sqlite3.connect(whole)) as target:
        source.backup(target)
    whole.replace(database)
    shutil.rmtree(scratch, ignore_errors=True)


def _upgrade() -> None:
    from prefect.server.database import provide_database_interface

    async def upgrade() -> None:
        database = provide_database_interface()
        await database.create_db()
        await (await database.engine()).dispose()

    asyncio.run(upgrade())


def _server(scheduler: bool, to_parent: BinaryIO) -> "uvicorn.Server":
    import uvicorn
    from prefect.server.api.server import create_app

    from .busy_database import patient
    from .guard import guarded

    class AnnouncingServer(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if self.started:
                _say(READY, to_parent)

    credentials = os.environ.get("PREFECT_SERVER_API_AUTH_STRING")
    app = guarded(patient(create_app(ephemeral=not scheduler, final=True)), credentials)
    # Nothing is gained by compressing events that stay on the machine.
    return AnnouncingServer(
        uvicorn.Config(
            app, log_level="warning", timeout_keep_alive=120, ws_per_message_deflate=False
        )
    )


if __name__ == "__main__":
    main()
