"""What the server that these tests start on loopback answers to other names and other sites."""

import base64
from contextlib import closing
from http.client import HTTPConnection

import pytest

UPGRADE = {
    **{"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"},
    **{"Sec-WebSocket-Key": base64.b64encode(bytes(16)).decode(), "Sec-WebSocket-Protocol": "streamlit"},
}


def answer(server, path, name, **headers):
    place = server[0].removeprefix("http://")
    host = f"{name}:{place.partition(':')[2]}"
    with closing(HTTPConnection(place, timeout=120)) as connection:
        connection.request("GET", path, headers={"Host": host, "Origin": f"http://{host}", **headers})
        return connection.getresponse()


@pytest.mark.parametrize("name", ["127.0.0.1", "LocalHost", "[::1]", "proxy.test"])
def test_loopbacks_names_and_the_proxys_are_answered(server, name):
    assert answer(server, "/", name).status == 200
    assert answer(server, "/_stcore/stream", name, **UPGRADE).status == 101


@pytest.mark.parametrize("name", ["other.test", "localhost.other.test", "127.0.0.1.other.test", "[", ""])
def test_any_other_name_is_refused(server, name):
    assert {answer(server, path, name).status for path in ("/", "/media/a.csv", "/_stcore/host-config")} == {400}
    assert answer(server, "/_stcore/stream", name, **UPGRADE).status in (400, 403)


@pytest.mark.parametrize("path", ["/", "/explain", "/data?work=a", "/index.html", "/media/absent.html", "/?embed=true"])
def test_no_other_site_may_frame_a_page_and_none_is_told_its_address(server, path):
    headers = answer(server, path, "127.0.0.1", Accept="text/html").headers
    assert "frame-ancestors 'self'" in headers.get_all("Content-Security-Policy")
    assert (headers["X-Frame-Options"], headers["Referrer-Policy"]) == ("SAMEORIGIN", "no-referrer")
