"""A real server: whom it answers, and how it ends."""

import http.client
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

import pytest

from headpond.dss import Store

nicegui = pytest.importorskip("nicegui")

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}
STATIC = f"/_nicegui/{nicegui.__version__}/static/nicegui.js"
UPLOAD = "/_nicegui/client/none/upload/1"
WAYS_IN = {
    "page": ("GET", "/files", {}),
    "static file": ("GET", STATIC, {}),
    "upload": ("POST", UPLOAD, {}),
    "polling": ("GET", f"{SOCKET}polling", {}),
    "websocket": ("GET", f"{SOCKET}websocket", UPGRADE),
}


def ask(server, method, path, headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    try:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def cookie(server, token=None):
    return {"Cookie": f'other="{{ a; headpond-{server.port}={token or server.token}'}


@pytest.mark.parametrize("way", WAYS_IN)
def test_every_way_in_needs_the_token_and_our_own_host_and_origin(server, way):
    method, path, headers = WAYS_IN[way]
    ours = cookie(server)
    refused = [
        {},
        cookie(server, server.token[:-1]),
        cookie(server, "é"),
        ours | {"Host": f"other.test:{server.port}"},
        ours | {"Host": "127.0.0.1"},
        ours | {"Origin": "http://other.test"},
        ours | {"Origin": f"http://127.0.0.1:{server.port + 1}"},
        ours | {"Origin": "null"},
        ours | {"Sec-Fetch-Site": "same-site"},
    ]
    assert [ask(server, method, path, headers | each)[0] for each in refused] == [403] * len(refused)
    status, _ = ask(server, method, path, headers | ours | {"Origin": server.origin})
    # That upload is let through, to a page that is not there.
    assert status in {"websocket": [101], "upload": [400, 404]}.get(way, [200])


def test_a_token_in_the_address_must_be_right_and_excuses_no_other_host(server):
    assert ask(server, "GET", "/?token=%ff", {})[0] == 403
    assert ask(server, "GET", f"/?token={server.token}", {"Host": "other.test"})[0] == 403


def test_it_listens_on_the_loopback_address_only(server):
    listening = [
        each.laddr
        for each in pytest.importorskip("psutil").Process(server.process.pid).net_connections()
        if each.status == "LISTEN"
    ]
    assert listening == [("127.0.0.1", server.port)]


def test_the_upload_limit_is_stated_and_holds(server):
    status, text = ask(server, "POST", UPLOAD, cookie(server) | {"Content-Length": str(502 * 10**6)})
    assert (status, "at most 500 MB" in text) == (413, True)
    assert ask(server, "POST", UPLOAD, cookie(server) | {"Transfer-Encoding": "chunked"})[0] == 411
    assert "500 MB" in ask(server, "GET", "/files", cookie(server))[1]


def test_the_address_cannot_name_a_study_outside(server, tmp_path):
    (secret := tmp_path / "secret.toml").write_text('name = "Not for the app"')
    (server.folder / "link.toml").symlink_to(secret)
    for name in (str(secret), os.path.relpath(secret, server.folder), "link.toml", "a\0.toml", "."):
        status, text = ask(server, "GET", f"/inputs?study={quote(name)}", cookie(server))
        assert (status, "That is no study" in text, "Not for the app" in text) == (200, True, False)
    assert ask(server, "GET", f"/results?study={'x' * 300}/a.toml", cookie(server))[0] == 200


@pytest.fixture
def other_site(server):
    """Another program's page on this machine, with a link to the printed address."""

    class Page(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(f'<a href="{server.address}">Open</a>'.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Page) as site:
        threading.Thread(target=site.serve_forever, args=(0.02,), daemon=True).start()
        yield site.server_port
        site.shutdown()


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        yield context.new_page()


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_after_a_link_from_another_program_a_reload_and_a_link_work(server, page, other_site, host):
    # With one study, the first page redirects to it.
    (server.folder / "study.toml").write_text('name = "Only one"')
    page.goto(f"http://{host}:{other_site}/")
    with page.expect_response(re.compile("/files")) as arrival:
        page.get_by_text("Open").click()
    assert arrival.value.status == 200
    page.get_by_role("heading", name="Only one").wait_for()
    assert page.reload().status == 200
    page.get_by_role("link", name="Earlier runs").click()
    page.get_by_text("There are no runs yet").wait_for()


TRIES = """async ([origin, script, socket]) => {
    const outcome = (thing, good) => new Promise(end => {
        thing.addEventListener(good, () => end(true)); thing.onerror = () => end(false) });
    const tag = Object.assign(document.createElement("script"), {src: origin + script});
    const tries = [
        outcome(new WebSocket(origin.replace("http", "ws") + socket + "websocket"), "open"),
        fetch(origin + socket + "polling", {credentials: "include"}).then(reply => reply.ok, () => false),
        outcome(document.body.appendChild(tag), "load"),
    ];
    return Promise.all(tries);
}"""


def test_a_browser_gets_nothing_without_the_token_nor_for_another_site_with_it(server, page, other_site):
    assert page.goto(server.origin).status == 403
    assert "Open the address that" in page.content()
    page.goto(server.address)
    library = STATIC.replace("nicegui.js", "socket.io.min.js")
    assert page.evaluate(TRIES, [server.origin, library, SOCKET]) == [True] * 3
    for host in ("127.0.0.1", "localhost"):
        page.goto(f"http://{host}:{other_site}/")
        assert page.evaluate(TRIES, [server.origin, library, SOCKET]) == [False] * 3
        with page.expect_response(f"{server.origin}/files") as reply:
            page.evaluate("address => { location = address }", f"{server.origin}/files")
        assert reply.value.status == 403
        page.wait_for_url(f"{server.origin}/files")
    # Chromium itself takes any such name to the loopback address.
    assert page.goto(server.address.replace("127.0.0.1", "other.localhost")).status == 403


def test_a_page_says_why_it_refuses_a_large_drop_or_a_file_outside(server, page, tmp_path):
    with (tmp_path / "large.tif").open("wb") as large:
        large.truncate(501 * 10**6)
    page.goto(server.address.replace("/?", "/files?study=edited.toml&"))
    (tmp_path / "secret.csv").write_text("month,flow")
    (server.folder / "edited.toml").write_text(f"inflow.file = '{tmp_path / 'secret.csv'}'")
    page.get_by_text("no study named it when the app was opened").wait_for()
    page.locator("[data-drop=terrain] input").set_input_files(large.name)
    page.get_by_text("That is over 500 MB").wait_for()
    assert not (server.folder / "inputs").exists()
    (server.folder / "edited.toml").unlink()
    page.goto(f"{server.origin}/inputs?study=../study.toml")
    page.get_by_text("That is no study in").wait_for()


def test_a_busy_port_is_refused_and_leaves_nothing(tmp_path):
    command = [sys.executable, "-c", "from headpond.dss.cli import main; main()", "app", "--no-browser"]
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = str(busy.getsockname()[1])
        done = subprocess.run([*command, tmp_path / "new", "--port", port], capture_output=True, text=True)
    assert (done.returncode, f"Port {port} cannot be used" in done.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []


def until(is_done):
    for _ in range(6000):
        if is_done():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def hidden(folder):
    return sorted(path.name for path in Path(folder).glob(".*"))


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_app_stops_its_run_and_a_killed_one_lets_it_finish(start_app, page, small_study, ending):
    folder, before, psutil = small_study.parent, small_study.read_bytes(), pytest.importorskip("psutil")
    with start_app(folder) as server:
        page.goto(server.address.replace("/?", "/results?"))
        page.get_by_role("button", name="Run the study").click()
        until(lambda: len(list(folder.glob(".headpond-scratch-*/"))) == 2)
        (worker,) = (
            child for child in psutil.Process(server.process.pid).children() if "-P" in child.cmdline()
        )
        worker.suspend()
        server.process.send_signal(signal.Signals[ending])
        status = server.process.wait(120)
    if ending == "SIGKILL":
        worker.resume()
        until(lambda: not hidden(folder))
        assert Store(folder / "results").load().document["kind"] == "run"
    else:
        assert (status, worker.is_running(), (folder / "results").exists()) == (0, False, False)
    assert (hidden(folder), small_study.read_bytes()) == ([], before)
