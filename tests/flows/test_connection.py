"""Who the local server answers, and what is said of a server that is no good."""

import json
import os
import sys
import threading
import urllib.request
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest
from hydrocore.flows import connection
from prefect.client.orchestration import get_client
from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

from hydrocore.errors import InputError


def without_secret(url):
    return f"http://{url.partition('@')[2]}"


def status(url, **headers):
    return httpx.post(f"{url}/flows/filter", headers=headers, trust_env=False).status_code


def test_a_request_needs_the_secret_and_our_own_host_and_origin(prefect_api):
    bare = without_secret(prefect_api)
    assert status(prefect_api) == status(prefect_api, Origin=bare.removesuffix("/api")) == 200
    assert status(prefect_api, Host="localhost:8000") == 200
    assert status(bare) == status(bare.replace("//", "//user:wrong@")) == 401
    for host in ("lab.example", "127.0.0.1.lab.example", "localhost:80@lab.example"):
        assert status(prefect_api, Host=host) == 403
    for origin in ("http://lab.example", "null", "http://127.0.0.1:1"):
        assert status(prefect_api, Origin=origin) == 403


def test_so_does_the_stream_of_events(prefect_api):
    def answer(url, **options):
        address = f"{url.replace('http', 'ws')}/events/in"
        with connect(address, subprotocols=["prefect"], proxy=None, **options) as socket:
            socket.send(json.dumps({"type": "auth", "token": None}))
            return json.loads(socket.recv(60))["type"]

    assert answer(prefect_api) == "auth_success"
    with pytest.raises(WebSocketException):
        answer(without_secret(prefect_api))
    with pytest.raises(WebSocketException, match="403"):
        answer(prefect_api, origin="http://lab.example")


@pytest.fixture
def session(monkeypatch, tmp_path):
    @contextmanager
    def session(url, **variables):
        for name, value in {"PREFECT_API_URL": url, "PREFECT_HOME": tmp_path, **variables}.items():
            monkeypatch.setenv(name, str(value))
        before = dict(os.environ)
        with connection.prefect_api(needed="records"), get_client(sync_client=True) as client:
            yield client
        assert dict(os.environ) == before

    return session


@contextmanager
def server_that_answers(version, status_of_others):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            known = {"health": True, "version": version}
            name = self.path.rpartition("/")[2]
            self.send_response(200 if name in known else status_of_others)
            self.end_headers()
            self.wfile.write(json.dumps(known.get(name, {})).encode())

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/api"
        server.shutdown()


def test_a_wrong_secret_is_not_repeated(prefect_api, session):
    url = without_secret(prefect_api).replace("//", "//user:hunter2@")
    with pytest.raises(InputError, match=r"does not let us in \(401\)") as refused, session(url):
        pass
    assert "hunter2" not in str(refused.value)


@pytest.mark.parametrize(
    ("version", "cause"),
    [
        ("2.20.1", "has version 2.20.1 of Prefect"),
        ("4.0.0", "has version 4.0.0 of Prefect"),
        ("3.0.0", r"failed on a request \(422\)\. If it is older"),
        ({"some": "page"}, "no Prefect server answers"),
    ],
)
def test_a_server_of_another_version(session, version, cause):
    with (
        server_that_answers(version, 422) as url,
        pytest.raises(InputError, match=cause),
        session(url) as client,
    ):
        client.create_flow_from_name("publish-campaign")


@pytest.mark.parametrize("url", ["localhost:4200", "http://user:hunter2@[::1/api", "http://a:b/"])
def test_an_address_that_is_none(session, url):
    with pytest.raises(InputError, match="not of the form"), session(url):
        pass


def test_a_socks_proxy_is_passed_by_for_a_local_server(prefect_api, session):
    with session(prefect_api, ALL_PROXY="socks5://127.0.0.1:9") as client:
        assert client.hello().status_code == 200
        assert "@" not in str(client.api_url)


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has a proxy in its registry")
def test_so_is_the_proxy_of_the_windows_settings(prefect_api, session, monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    proxies = {"http": "socks4://127.0.0.1:9"}
    monkeypatch.setattr(urllib.request, "getproxies_registry", lambda: proxies)
    assert urllib.request.getproxies() == proxies
    with session(prefect_api) as client:
        assert client.hello().status_code == 200


def test_a_proxy_that_cannot_be_used_is_named(prefect_api, session, monkeypatch):
    monkeypatch.setattr(connection, "_LOOPBACK", ())
    proxy = {"all_proxy": "socks4://me:hunter2@127.0.0.1:9", "no_proxy": "elsewhere"}
    with pytest.raises(InputError, match="See ALL_PROXY") as refused, session(prefect_api, **proxy):
        pass
    assert "hunter2" not in str(refused.value)
    with session(prefect_api, no_proxy="127.0.0.1") as client:
        assert client.hello().status_code == 200
