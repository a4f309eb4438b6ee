"""What may lie between the service and its peers, all on loopback: a TLS proxy, and a firewall that forgets."""

import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress

import trustme

from tests.support.servers import free_port
from tests.support.stack import eventually

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
_CONFIGURATION = """
daemon off;
master_process off;
pid {folder}/nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path {folder}; proxy_temp_path {folder};
    fastcgi_temp_path {folder}; uwsgi_temp_path {folder}; scgi_temp_path {folder};
    server {{
        listen 127.0.0.1:{port} ssl;
        ssl_certificate {certificate};
        ssl_certificate_key {certificate};
        client_max_body_size 64m;
        location / {{
            proxy_pass {upstream};
            proxy_bind {source};
            proxy_http_version 1.1;
            proxy_set_header Host $http_host;
            proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
            proxy_set_header X-Forwarded-Proto $scheme;
        }}
    }}
}}
"""


class Authority:
    """A certificate authority, with its own certificate in `file` and one for 127.0.0.1 in `certificate`."""

    def __init__(self, folder):
        self.file, self.certificate = folder / "authority.pem", folder / "server.pem"
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.file)
        authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(self.certificate)

    def for_client(self):
        return ssl.create_default_context(cafile=self.file)

    def for_server(self):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(self.certificate)
        return context


@contextmanager
def server_process(command, port):
    def listens():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            eventually(listens)
            yield
        finally:
            process.kill()


@contextmanager
def tls_proxy(folder, authority, upstream, source):
    """nginx as docs/operations.md sets it up. It reaches `upstream` from the address `source`."""
    port, file = free_port(), folder / "nginx.conf"
    places = {"folder": folder, "port": port, "certificate": authority.certificate}
    file.write_text(_CONFIGURATION.format(**places, upstream=upstream, source=source))
    with server_process([NGINX, "-c", file, "-e", "stderr"], port):
        yield f"https://127.0.0.1:{port}"


class Firewall:
    """Passes connections on to a port. Those that it has forgotten stay open, and carry nothing."""

    def __init__(self, target_port):
        self._target, self._listener = ("127.0.0.1", target_port), socket.create_server(("127.0.0.1", 0))
        self._sockets, self._remembered = [self._listener], set()
        self.port, self.passes_new = self._listener.getsockname()[1], True
        threading.Thread(target=self._accept, daemon=True).start()

    def forget_all(self):
        self._remembered.clear()

    def close(self):
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = [self._listener.accept()[0], socket.create_connection(self._target)]
                self._sockets += ends
                if self.passes_new:
                    self._remembered.update(ends)
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self._carry, args=pair, daemon=True).start()

    def _carry(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if source in self._remembered:
                    target.sendall(data)
            if source in self._remembered:
                target.shutdown(socket.SHUT_RDWR)
