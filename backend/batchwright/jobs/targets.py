"""Where a webhook may be sent. A plant's own network is allowed; a cloud's metadata service must not be reached."""

from contextlib import suppress
from ipaddress import IPv6Address, ip_address, ip_network

import httpx

# Metadata services that lie outside the link-local ranges.
_METADATA = (ip_network("fd00:ec2::/32"), ip_network("100.100.100.200/32"))
_NAT64 = ip_network("64:ff9b::/96")


class RefusedTarget(ValueError):
    pass


def refuse_address(text: str) -> None:
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        address = ip_address(address.packed[-4:]) if address in _NAT64 else address.ipv4_mapped or address
    if address.is_link_local or any(address in network for network in _METADATA):
        raise RefusedTarget(f"{address} is a link-local or metadata address")
    if address.is_multicast or address.is_unspecified:
        raise RefusedTarget(f"{address} is not the address of one host")


def checked_url(text: str) -> str:
    """A host's name is looked up, and its addresses are checked, each time that a message is sent."""
    try:
        url = httpx.URL(text)
        sound = url.scheme in ("http", "https") and url.host and 0 < (url.port or 80) < 2**16
    except (httpx.InvalidURL, UnicodeError):
        sound = False
    if not sound:
        raise RefusedTarget("must be an address such as https://mes.example/hooks")
    if url.userinfo:
        raise RefusedTarget("must not hold a name or a password; the signature proves the sender")
    literal = None
    with suppress(ValueError):
        literal = ip_address(url.host)
    if literal:
        refuse_address(str(literal))
    return text
