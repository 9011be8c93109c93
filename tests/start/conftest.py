import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from wfdb.io import download

from workstation.synthetic import StEpisode, synthesise, write_wfdb


@pytest.fixture(scope="session")
def made():
    """Two minutes at 72 bpm."""
    episode = StEpisode(lead=1, start_s=50, end_s=110, peak_uv=-200)
    return synthesise(120, leads=("II", "V5"), rate_bpm=72, episodes=[episode])


@pytest.fixture
def record(made, tmp_path):
    return write_wfdb(made, tmp_path / "r1", comments=["Age: 62  Sex: M"])


class _Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.instead.get(self.path, SimpleHTTPRequestHandler.do_GET)(self)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def site(tmp_path_factory, monkeypatch):
    """Stands in for PhysioNet in every test here, so that none can reach the real site.

    It serves `folder`, lists what was `asked`, and answers the paths in `instead` otherwise.
    """
    folder = tmp_path_factory.mktemp("site")
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, directory=folder))
    server.folder, server.asked, server.instead = folder, [], {}
    address = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setattr(download.config, "db_index_url", f"{address}/files/")
    monkeypatch.setattr(download, "PN_CONTENT_URL", f"{address}/content/")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()
