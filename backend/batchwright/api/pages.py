"""The browser app and the API's reference page. Neither loads anything from another host."""

import re
from base64 import b64encode
from hashlib import sha256
from pathlib import Path

from fastapi import FastAPI, HTTPException
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException as Refusal
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import Receive, Scope, Send

from batchwright.api.headers import POLICY


class BrowserApp(StaticFiles):
    """Serves the built files, and index.html at any address that is the app's own to route."""

    def __init__(self, folder: Path) -> None:
        super().__init__(directory=folder, check_dir=False)
        self._folder = folder

    async def check_config(self) -> None:
        if not self._folder.is_dir():
            raise HTTPException(404, "The browser app is not built. Run `make install`.")

    async def get_response(self, path: str, scope: Scope) -> Response:
        # The names of assets hold a hash of their content.
        if path.startswith("assets/"):
            response = await super().get_response(path, scope)
            response.headers["Cache-Control"] = "max-age=31536000, immutable"
            return response
        try:
            response = await super().get_response(path, scope)
        except Refusal:
            response = await super().get_response("index.html", scope)
        response.headers["Cache-Control"] = "no-cache"
        return response


def serve_browser_app(app: FastAPI, folder: Path) -> None:
    """As the router's last resort and not as a mount, which would turn the API's 405s into pages."""
    files, not_found = GZipMiddleware(BrowserApp(folder), compresslevel=4), app.router.default

    async def last_resort(scope: Scope, receive: Receive, send: Send) -> None:
        is_page = scope["type"] == "http" and not f"{scope['path']}/".startswith("/api/")
        await (files if is_page else not_found)(scope, receive, send)

    app.router.default = last_resort


def serve_reference(app: FastAPI, address: str) -> None:
    app.mount(f"{address}/assets", StaticFiles(packages=[("fastapi_offline", "static")]))

    @app.get(address, include_in_schema=False)
    async def reference() -> HTMLResponse:
        page = get_swagger_ui_html(
            openapi_url=app.openapi_url or "",
            title="Batchwright API",
            swagger_js_url=f"{address}/assets/swagger-ui-bundle.js",
            swagger_css_url=f"{address}/assets/swagger-ui.css",
            swagger_favicon_url=f"{address}/assets/favicon.png",
            swagger_ui_parameters={"validatorUrl": None},
        )
        # The page starts with an inline script, which its policy allows by its hash.
        scripts = re.findall(rb"<script>(.*?)</script>", page.body, re.DOTALL)
        hashes = " ".join(f"'sha256-{b64encode(sha256(script).digest()).decode()}'" for script in scripts)
        page.headers["Content-Security-Policy"] = f"{POLICY}; script-src 'self' {hashes}"
        return page
