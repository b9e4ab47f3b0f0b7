"""A URL works, in both of the libraries that read it, or it is refused at the start."""

import pytest
from kombu import Connection

from ncps_core import InputError
from ncps_core._jobs.cluster.address import read_address
from ncps_core.frontend import redis_url


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("redis://localhost", ("localhost", 6379, 0, "", "")),
        ("redis://localhost:7000/2/", ("localhost", 7000, 2, "", "")),
        ("redis://localhost?db=3", ("localhost", 6379, 3, "", "")),
        ("redis://localhost/1?password=a+b%26=&username=me", ("localhost", 6379, 1, "me", "a+b&=")),
        ("redis://me:a;b@c%2F%25é@[::1]:7000", ("::1", 7000, 0, "me", "a;b@c/%é")),
        ("rediss://localhost?ssl_cert_reqs=required", ("localhost", 6379, 0, "", "")),
    ],
)
def test_both_libraries_get_the_same_address(url, expected):
    ours = read_address(url)
    assert (ours.host, ours.port, ours.db, ours.username, ours.password) == expected
    kombu = Connection(ours.broker_url)  # which does not connect
    login = (kombu.userid or "", kombu.password or "")
    assert (kombu.hostname, kombu.port, int(kombu.virtual_host), *login) == expected


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("redis://:secret@localhost?socket_timeout=5", "not one of db, username"),
        ("redis://:secret@localhost/0?db=3", "db twice"),
        ("redis://:secret@localhost/zero", "must read"),
        ("redis://:secret@localhost/0/1", "must read"),
        ("redis://:secret@localhost:port", "must read"),
        ("redis://:secret@localhost;localhost", "must read"),
        ("redis://:secret@local..host", "must read"),
        ("redis://:secret/x@localhost", "%2F"),
        ("redis://localhost?password=secret#1", "%23"),
        ("redis://:secret@localhost?ssl_ca_certs=ca.pem", "rediss://"),
        ("rediss://:secret@localhost?ssl_cert_reqs=none", "ssl_ca_certs="),
        ("rediss://:secret@localhost?ssl_check_hostname=false", "cannot turn off"),
        ("rediss://:secret@localhost?ssl_ca_certs=absent.pem", "cannot be read, in ssl_ca_certs"),
        ("rediss://:secret@localhost?ssl_certfile=absent.pem", "cannot be read, in ssl_certfile"),
        ("rediss://:secret@localhost?ssl_keyfile=absent.pem", "ssl_keyfile without ssl_certfile"),
    ],
)
def test_a_refusal_names_the_cause_and_not_the_password(monkeypatch, url, words):
    monkeypatch.setenv("NCPS_REDIS_URL", url)
    with pytest.raises(InputError, match=words) as refusal:
        redis_url()
    assert "secret" not in str(refusal.value)
