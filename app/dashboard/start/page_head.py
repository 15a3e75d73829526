"""Telling the browser at once what the first page will need."""

import json
from functools import cache
from pathlib import Path

import streamlit
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SCRIPTS = Path(streamlit.__file__).parent / "static" / "static" / "js"
_ASSETS = Path(__file__).parents[1] / "assets"
# Streamlit asks for each of these only when the server has sent an element that needs it. One that a later Streamlit
# has renamed is passed over.
_CONTROLS = ("Button", "ButtonGroup", "Checkbox", "FileUploader", "PageLink", "Selectbox", "TextInput")
_NEEDED = ("Html", *_CONTROLS, "PlotlyChart")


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
    paths = [f"./static/js/{path.name}" for name in _NEEDED for path in _SCRIPTS.glob(f"{name}.*.js")]
    history, early = ((_ASSETS / name).read_text(encoding="utf-8") for name in ("history.js", "early.js"))
    links = "".join(f'<link rel="modulepreload" crossorigin href="{path}">' for path in paths)
    return f"{links}<script>{history}{early}loadEarly({json.dumps(paths)});</script></head>".encode()
