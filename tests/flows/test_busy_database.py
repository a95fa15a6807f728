"""The local server, while another writer holds its database."""

import asyncio
import sqlite3
import threading
from contextlib import closing

import httpx
import pytest
from hydrocore.flows import busy_database


def test_a_run_is_made_once_and_its_client_is_not_sent_away(prefect_api, prefect_home):
    with httpx.Client(base_url=prefect_api, trust_env=False, timeout=60) as server:
        flow = server.post("flows/", json={"name": "busy"}).json()["id"]
        with closing(
            sqlite3.connect(prefect_home / "prefect.db", check_same_thread=False)
        ) as other:
            other.execute("begin immediate")
            release = threading.Timer(0.5, other.rollback)
            release.start()
            made = server.post("flow_runs/", json={"flow_id": flow, "name": "waited"})
            release.join()
        runs = server.post("flow_runs/filter", json={"flows": {"id": {"any_": [flow]}}}).json()
    assert made.status_code == 201
    assert [run["name"] for run in runs] == ["waited"]


@pytest.mark.parametrize(
    ("statuses", "patience"), [([200], 60), ([500], 60), ([503, 503, 201], 60), ([503], -1)]
)
def test_each_attempt_gets_the_whole_request(monkeypatch, statuses, patience):
    monkeypatch.setattr(busy_database, "_PATIENCE_S", patience)
    bodies = []

    async def app(scope, receive, send):
        body = b""
        while (message := await receive())["more_body"]:
            body += message["body"]
        bodies.append(body + message["body"])
        await send({"type": "http.response.start", "status": statuses[len(bodies) - 1]})
        await send({"type": "http.response.body", "body": b"answer %d" % len(bodies)})

    async def parts():
        yield b"one, "
        yield b"two"

    async def ask():
        transport = httpx.ASGITransport(busy_database.patient(app))
        async with httpx.AsyncClient(transport=transport, trust_env=False) as client:
            return await client.post("http://localhost/", content=parts())

    answer = asyncio.run(ask())
    assert (answer.status_code, answer.text) == (statuses[-1], f"answer {len(statuses)}")
    assert bodies == [b"one, two"] * len(statuses)
