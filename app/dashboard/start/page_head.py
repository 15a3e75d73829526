"""Putting the style sheets and the care of the browser's history in place before the first run draws anything."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.dashboard.static import asset, style_sheets


class PageHead:
    """Adds to Streamlit's page, which it has no setting for."""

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
                    body = _with_additions(b"".join(each.get("body", b"") for each in held))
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


def _with_additions(page: bytes) -> bytes:
    """The styles go in the body, since Streamlit appends its own to the head and the later of two rules wins."""
    page = page.replace(b"</head>", f"<script>{asset('history.js')}</script></head>".encode(), 1)
    return page.replace(b"</body>", f"<style>{style_sheets()}</style></body>".encode(), 1)
