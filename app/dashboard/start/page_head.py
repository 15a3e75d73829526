"""Putting the care of the browser's history in place before the first run writes the address."""

from functools import cache
from pathlib import Path

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SCRIPT = Path(__file__).parents[1] / "assets" / "history.js"


class PageHead:
    """Adds to the head of Streamlit's page, which it has no setting for."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "text/html" not in Headers(scope=scope).get("accept", ""):
            return await self._app(scope, receive, send)
        held: list[Message] = []

        async def add(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_the_page(message):
                held.append(message)
            elif held and message["type"] == "http.response.body":
                held.append(message)
                if not message.get("more_body"):
                    body = b"".join(each.get("body", b"") for each in held).replace(b"</head>", _additions(), 1)
                    MutableHeaders(scope=held[0])["content-length"] = str(len(body))
                    await send(held[0])
                    await send({"type": "http.response.body", "body": body})
            else:
                await send(message)

        await self._app(scope, receive, add)


def _is_the_page(start: Message) -> bool:
    """A report that is being downloaded is HTML too."""
    headers = Headers(raw=start["headers"])
    other = "content-disposition" in headers or "content-encoding" in headers
    return start["status"] == 200 and headers.get("content-type", "").startswith("text/html") and not other


@cache
def _additions() -> bytes:
    return f"<script>{_SCRIPT.read_text(encoding='utf-8')}</script></head>".encode()
