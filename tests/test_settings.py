"""Every setting is checked at the start, and no secret is printed."""

import socket
import subprocess
import sys
import traceback

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epidash import settings
from epidash.cli import main
from epidash.service import _cache
from epidash.web._checkup import check_up
from tests import servers

BAD = {
    "EPIDASH_REDIS_URL": [
        "redis://:hunter#two@127.0.0.1",
        "redis://:hunter/two@127.0.0.1",
        "redis://:hunter?two@127.0.0.1",
        "redis://:12?hunter@127.0.0.1",
        "redis://:12/hunter@127.0.0.1",
        "redis://:[hunter]@127.0.0.1",
        "redis://:hunter@127.0.0.1:port",
        "redis://:hunter@127.0.0.1?ssl=true",
        "redis://:hunter@127.0.0.1?socket_timeout=soon",
        "redis://:hunter@127.0.0.1?protocol=9",
        "rediss://:hunter@127.0.0.1?ssl_cert_reqs=maybe",
        "http://:hunter@127.0.0.1",
    ],
    "EPIDASH_HOST": ["127.0.0.1:8050", "http://localhost", "two words"],
    "EPIDASH_PREFIX": ["/a/../b", "/a//b", "/a b", "https://example.org/a"],
    "EPIDASH_FRAME_ANCESTORS": ["https://a.example,https://b.example", "'self", "https://école.example", "a; b"],
    "EPIDASH_DATA_DIR": [__file__, f"{__file__}/below"],
    "EPIDASH_WORKERS": ["0", "two"],
    "EPIDASH_CACHE_MB": ["48MB"],
    "EPIDASH_ALLOW_DOWNLOAD": ["never"],
    "PORT": ["65536"],
}
GOOD = {
    "EPIDASH_REDIS_URL": [
        "redis://user:hunter%23two@127.0.0.1:6379/2?socket_timeout=1",
        "redis://:hunter@two@127.0.0.1",
        "rediss://127.0.0.1?ssl_cert_reqs=none&password=hunter@two",
        "unix://:hunter@/run/redis.sock?db=1",
    ],
    "EPIDASH_HOST": ["::", "[::1]", "0.0.0.0", "my-host.example"],
    "EPIDASH_PREFIX": ["tools/epi.dash/", "/", "/épidémie"],
    "EPIDASH_FRAME_ANCESTORS": ["https://*.example.edu:8443  http://localhost:* example.org/moodle/", "*", "https:"],
}


def each(table):
    return [(name, value) for name, values in table.items() for value in values]


def test_the_cases_cover_every_documented_setting():
    manual = (servers.ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    assert set(BAD) == set(settings._VARIABLES) and all(f"| `{name}` |" in manual for name in BAD)


@pytest.mark.parametrize(("name", "value"), each(BAD))
def test_a_bad_setting_is_named_and_not_quoted(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(settings.SettingError, match=f"^{name} ") as refusal:
        check_up(settings.load())
    assert "hunter" not in "".join(traceback.format_exception(refusal.value))


@pytest.mark.parametrize(("name", "value"), each(GOOD))
def test_a_good_setting_passes(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert "hunter" not in repr(settings.load())


@given(st.text("#/?@:[]%&=1a", max_size=6), st.text("#/?@:[]%&=1a", max_size=6))
def test_no_password_gets_into_a_message(before, after):
    url = f"redis://:{before}hunter{after}@127.0.0.1"
    try:
        settings._usable_redis(url)
    except settings.SettingError as error:
        assert "hunter" not in "".join(traceback.format_exception(error))
    else:
        assert _cache.SharedCache(url)._client.connection_pool.connection_kwargs["host"] == "127.0.0.1"


def test_a_misspelt_setting_gets_a_hint(monkeypatch, capsys):
    monkeypatch.setenv("EPIDASH_WORKER", "4")
    monkeypatch.setenv("EPIDASH_PORT_8050_TCP_ADDR", "made by Kubernetes")
    check_up(settings.load())
    assert capsys.readouterr().err == "EPIDASH_WORKER is not a setting. Did you mean EPIDASH_WORKERS?\n"


def test_a_port_in_use_is_named_before_the_warm_up(monkeypatch, capsys):
    monkeypatch.setattr("gc.disable", lambda: None)
    monkeypatch.setattr("epidash.web._gunicorn.Server.run", lambda _: pytest.fail("started"))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--port", str(port)]) == 2
    assert f"cannot listen on 127.0.0.1:{port} (Address already in use)" in capsys.readouterr().err


def test_gunicorn_itself_refuses_in_one_line(monkeypatch):
    monkeypatch.setenv("EPIDASH_REDIS_URL", "redis://:hunter#two@127.0.0.1")
    command = [sys.executable, "-m", "gunicorn", "app:server"]
    ended = subprocess.run(command, cwd=servers.ROOT, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1 and ended.stderr.startswith("EPIDASH_REDIS_URL must") and "hunter" not in ended.stderr
