"""Reading a map sends no request, which a server on the loopback address would record."""

import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from map_files import Affine, answers, field, geotiff


@pytest.fixture
def server(monkeypatch):
    """Yield its address, and the paths that were asked for."""
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Recorder) as mock:
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{mock.server_port}", requests
        mock.shutdown()


def test_no_grid_is_fetched_although_the_environment_allows_it(tmp_path, server):
    address, requests = server
    image = geotiff(tmp_path / "a.tif", field(), ("EPSG:27700", Affine(2, 0, 5e5, 0, -2, 2e5)))
    settings = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": address}
    settings["PROJ_USER_WRITABLE_DIRECTORY"] = str(tmp_path)

    def run(code):
        command = [sys.executable, "-c", f"import sys, pyjps, rasterio.warp; {code}", image]
        return subprocess.run(command, env=os.environ | settings, capture_output=True).returncode

    draw = "s = pyjps.field_sheet(sys.argv[1], 12, 3, rank_by='a')"
    assert not run(f"{draw}; pyjps.read_sample(s.assign(y=s['a_1']), frame=sys.argv[1])")
    assert not requests
    run("rasterio.warp.transform('EPSG:27700', 'EPSG:4326', [5e5], [2e5])")
    assert requests  # so the server would have seen them


@pytest.mark.parametrize("ending", ["msk", "MSK", "ovr"])
def test_a_file_beside_an_image_may_not_name_an_address(tmp_path, server, ending):
    address, requests = server
    image = geotiff(tmp_path / "a.tif", field())
    (tmp_path / f"a.tif.{ending}").write_text(
        f"<GDAL_WMTS><GetCapabilitiesUrl>{address}/mask</GetCapabilitiesUrl></GDAL_WMTS>"
    )
    assert not answers(image) and not requests
