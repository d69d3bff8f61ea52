"""A proxy on loopback in front of the service, which can hold back an answer or spoil it."""

import contextlib
import http.client
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_HOP_HEADERS = {"connection", "content-length", "transfer-encoding"}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fault = self.server.fault(self.path, body.decode(errors="replace")) if body else None
        if fault == "hang up":
            return
        if fault == "bad gateway":
            return self.send_error(502)
        if fault == "hold":
            self.server.held.set()
            self.server.released.wait()
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.server.service_port)) as upstream:
            upstream.request(self.command, self.path, body, dict(self.headers))
            reply = upstream.getresponse()
            content = reply.read()
        with contextlib.suppress(ConnectionError):  # the page may have given the request up
            self.send_response(reply.status)
            for name, value in reply.getheaders():
                if name.lower() not in _HOP_HEADERS:
                    self.send_header(name, value)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[: len(content) // 2] if fault == "cut off" else content)

    do_GET = do_POST

    def log_message(self, *_):
        pass


class Proxy(ThreadingHTTPServer):
    """`fault(path, body)` says what happens to a request: None, "hold", "hang up", "bad gateway" or "cut off"."""

    def __init__(self, service):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.service_port, self.url = service.port, f"http://127.0.0.1:{self.server_port}"
        self.held, self.released = threading.Event(), threading.Event()
        self.fault = lambda path, body: None

    def hold(self, text):
        """Hold back the answer of every request with this `text` in its body, until `mend` is called."""
        self.held.clear()
        self.released.clear()
        self.fault = lambda path, body: "hold" if text in body else None

    def mend(self):
        self.fault = lambda path, body: None
        self.released.set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.mend()
        self.shutdown()
        self.server_close()
