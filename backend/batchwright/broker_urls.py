"""The broker's URL. It is written as redis-py reads it, and kombu, which reads URLs otherwise, gets a translation."""

import re
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, urlsplit

_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_VERIFICATION = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}
_NO = ("0", "f", "false", "n", "no")


def checked(url: str) -> str:
    """The URL, or a `ValueError` that says what is wrong without repeating a password."""
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise ValueError("must begin with redis://, rediss:// or unix://")
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        raise ValueError("has no valid host and port; write a password's special characters as %XX") from None
    options = dict(parse_qsl(parts.query))
    if not re.fullmatch("[0-9]+", _database_number(url)):
        raise ValueError("the number of the database must be a whole number, as in redis://host:6379/0")
    if parts.scheme != "rediss" and any(name.startswith("ssl_") for name in options):
        raise ValueError("has options for TLS, so it must begin with rediss://")
    if options.get("ssl_cert_reqs", "required") not in _VERIFICATION:
        raise ValueError("ssl_cert_reqs must be required, optional or none")
    for name in _FILES:
        if name in options and not Path(options[name]).is_file():
            raise ValueError(f"{name}: there is no file {options[name]}")
    _refuse_unknown_options(url)
    return url


def for_kombu(url: str) -> tuple[str, dict[str, Any] | None]:
    """Kombu's URL for the same database, and its options for TLS. Left to itself, kombu verifies no certificate."""
    parts = urlsplit(url)
    options = dict(parse_qsl(parts.query))
    place = parts.netloc
    if "@" not in place and "password" in options:
        account = [quote(options.get(name, ""), safe="") for name in ("username", "password")]
        place = f"{':'.join(account)}@{place}"
    if parts.scheme == "unix":
        return f"redis+socket://{place}{parts.path}?virtual_host={_database_number(url)}", None
    address = f"{parts.scheme}://{place}/{_database_number(url)}"
    if parts.scheme == "redis":
        return address, None
    tls: dict[str, Any] = {name: value for name, value in options.items() if name.startswith("ssl_")}
    tls["ssl_cert_reqs"] = _VERIFICATION[options.get("ssl_cert_reqs", "required")]
    checks_name = options.get("ssl_check_hostname", "true").lower() not in _NO
    tls["ssl_check_hostname"] = checks_name and tls["ssl_cert_reqs"] != ssl.CERT_NONE
    return address, tls


def _database_number(url: str) -> str:
    parts = urlsplit(url)
    in_path = "" if parts.scheme == "unix" else parts.path.strip("/")
    return dict(parse_qsl(parts.query)).get("db") or in_path or "0"


def _refuse_unknown_options(url: str) -> None:
    """redis-py would object only when it first connects. Making a connection's object connects to nothing."""
    from redis import ConnectionPool

    try:
        ConnectionPool.from_url(url).make_connection()
    except TypeError as error:
        raise ValueError(f"has the unknown option {str(error).rpartition('argument ')[2]}") from None
