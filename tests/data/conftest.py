"""No test here leaves the machine: downloads go to a server on loopback."""

import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from skimage_lime.data import _fetch


@pytest.fixture
def server(tmp_path, monkeypatch):
    pooch = pytest.importorskip("pooch")
    state = SimpleNamespace(status=200, body=b"", requests=[], cache=tmp_path / "cache")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests.append(self.path)
            self.send_response(state.status)
            self.end_headers()
            self.wfile.write(state.body)

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        monkeypatch.setattr(_fetch, "BASE_URL", f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setattr(pooch, "os_cache", lambda project: state.cache)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv(_fetch.FOLDER_VARIABLE, raising=False)
        threading.Thread(target=http.serve_forever, args=(0.01,)).start()
        yield state
        http.shutdown()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(_fetch.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setitem(sys.modules, "pooch", None)
    return tmp_path
