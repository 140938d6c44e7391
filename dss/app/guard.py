"""Only the browser that was given the printed address may reach the app."""

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import HTMLResponse, PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_UPLOAD_MB = 500
MOST_UPLOAD_BYTES = MOST_UPLOAD_MB * 10**6
FORM_OVERHEAD_BYTES = 10**6
SAFE_HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}
WAY_IN = """<!doctype html><title>Headpond</title><script>
const address = new URL(location); address.searchParams.delete("token"); location.replace(address);
</script>"""
"""After a link on another site's page, a browser keeps the cookie from redirects and reloads. So this page
asks again, as one of our own."""


def _is_foreign(headers: Headers) -> bool:
    return headers.get("sec-fetch-site", "none") not in ("none", "same-origin")


class Guard:
    """Refuses other hosts and origins, and every request or socket that lacks the token.

    The token comes once in the address, and from then on in a cookie. A browser sends cookies to every port
    of a host, so the origin is checked too: another program's page on this machine gets nothing.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app, self._token, self._cookie = app, token, f"headpond-{port}"
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        headers, query = Headers(scope=scope), parse_qs(scope["query_string"].decode("latin-1"))
        is_in_address = self._is_token(query.pop("token", [""])[0])
        if refusal := self._refusal(headers, is_in_address):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(refusal[1], refusal[0], SAFE_HEADERS)(scope, receive, send)

        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                sent = MutableHeaders(scope=message)
                sent.update(SAFE_HEADERS)
                if is_in_address:
                    sent.append(
                        "Set-Cookie", f"{self._cookie}={self._token}; HttpOnly; Path=/; SameSite=Strict"
                    )
            await send(message)

        if scope["type"] == "http" and _is_foreign(headers):
            return await HTMLResponse(WAY_IN)(scope, receive, send_safely)
        return await self.app(scope, receive, send_safely)

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self._token.encode())

    def _has_cookie(self, headers: Headers) -> bool:
        """Other programs on this host leave cookies too, of any form."""
        pairs = (pair.strip().partition("=") for pair in headers.get("cookie", "").split(";"))
        return any(name == self._cookie and self._is_token(value) for name, _, value in pairs)

    def _refusal(self, headers: Headers, is_in_address: bool) -> tuple[int, str] | None:
        host = headers.get("host", "")
        if host not in self._hosts:
            return 403, "Headpond answers only at the address that it printed."
        is_foreign = _is_foreign(headers) and not is_in_address
        if is_foreign or headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "Headpond answers only its own pages."
        if not (is_in_address or self._has_cookie(headers)):
            return (
                403,
                "Open the address that `headpond app` printed, with its token. It is new at each start.",
            )
        if "transfer-encoding" in headers:
            return 411, "An upload must state its size."
        if int(headers.get("content-length", 0)) > MOST_UPLOAD_BYTES + FORM_OVERHEAD_BYTES:
            return 413, f"An upload may have at most {MOST_UPLOAD_MB} MB. Copy a larger file into the folder."
        return None
