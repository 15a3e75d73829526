"""What keeps other sites away from the dashboard, and its address away from them."""

from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# The address holds the token, which a page that frames the dashboard, or is linked from it, would otherwise be told.
HEADERS = {
    "content-security-policy": "frame-ancestors 'self'",
    "x-frame-options": "SAMEORIGIN",
    "referrer-policy": "no-referrer",
}
_REFUSAL = "Eigenbreak does not answer to this host name. Behind a proxy, start it with --allow-host and that name.\n"


class Guard:
    """Streamlit holds only its websocket to `server.allowedHosts`. This holds pages, uploads and downloads to it too.

    A site that points its own name at this computer is then refused.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.append(name, value)
            await send(message)

        refused = scope["type"] == "http" and not _allowed(Headers(scope=scope).get("host", ""))
        await (PlainTextResponse(_REFUSAL, 400) if refused else self._app)(scope, receive, with_headers)


def _allowed(host: str) -> bool:
    try:
        name = (urlsplit(f"//{host}").hostname or "").rstrip(".")
    except ValueError:
        return False
    patterns = [each.strip().lower().rstrip(".") for each in st.get_option("server.allowedHosts") or ["*"]]
    return any(each in ("*", name) or (each.startswith("*.") and name.endswith(each[1:])) for each in patterns)
