"""Sending the outbox's messages, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
import json
import socket
import ssl
from datetime import datetime, timedelta

import httpx
from sqlalchemy import func, select

from batchwright.jobs import targets
from batchwright.logs import first_line, logger
from batchwright.store.database import Database, now
from batchwright.store.tables import Delivery, Webhook
from batchwright.store.webhooks import SECRET_PREFIX

RETRY_DELAYS = [timedelta(seconds=delay) for delay in (5, 30, 300, 1800, 7200, 18000, 36000, 50400, 72000, 86400)]
_TIMEOUT_SECONDS = 15


def deliver_due(database: Database) -> bool:
    """Try a message that is due, and say whether there was one.

    Its webhook stays locked meanwhile, so a slow receiver ties up one sender and leaves the others to the rest.
    If the sender is killed, the lock goes and the message is still due.
    """
    due = select(Delivery).where(Delivery.due_at <= func.now()).order_by(Delivery.due_at).limit(1)
    oldest = due.with_only_columns(Delivery.due_at).where(Delivery.webhook_id == Webhook.id).scalar_subquery()
    waiting = select(Webhook).where(Webhook.enabled, oldest.is_not(None)).order_by(oldest).limit(1)
    with database.transaction() as session:
        webhook = session.scalar(waiting.with_for_update(key_share=True, skip_locked=True))
        if webhook is None:
            return False
        if delivery := session.scalar(due.where(Delivery.webhook_id == webhook.id).with_for_update()):
            moment = now(session)
            _note(delivery, moment, *_try(delivery, webhook, moment))
    return True


def _try(delivery: Delivery, webhook: Webhook, moment: datetime) -> tuple[int | None, str | None]:
    """The receiver's status, and what went wrong."""
    body, message_id, timestamp = json.dumps(delivery.payload), f"msg_{delivery.id.hex}", int(moment.timestamp())
    key = base64.b64decode(webhook.secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{message_id}.{timestamp}.{body}".encode(), "sha256")
    headers = {
        "content-type": "application/json",
        "user-agent": "Batchwright",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    try:
        status = asyncio.run(asyncio.wait_for(_post(httpx.URL(webhook.url), body, headers), _TIMEOUT_SECONDS))
    except TimeoutError:
        return None, f"There was no answer within {_TIMEOUT_SECONDS} s."
    except targets.RefusedTarget as refusal:
        return None, f"Not sent: {refusal}."
    except (httpx.HTTPError, OSError, ValueError) as error:
        return None, f"The receiver could not be reached: {first_line(error)}"
    if 300 <= status < 400:
        return status, "Redirects are not followed."
    return status, None if 200 <= status < 300 else f"The receiver answered {status}."


async def _post(url: httpx.URL, body: str, headers: dict[str, str]) -> int:
    """Connect to the very addresses that were checked, so that a second look-up cannot give another."""
    host = url.raw_host.decode()
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    addresses = [str(entry[4][0]) for entry in found]
    for address in addresses:
        targets.refuse_address(address)
    headers = {**headers, "host": url.netloc.decode()}
    timeout = httpx.Timeout(None, connect=_TIMEOUT_SECONDS / 3)
    # The system's certificates, among which a plant can put its own authority.
    async with httpx.AsyncClient(verify=ssl.create_default_context(), trust_env=False, timeout=timeout) as client:
        while True:
            pinned = url.copy_with(host=addresses.pop(0))
            try:
                async with client.stream(
                    "POST", pinned, content=body, headers=headers, extensions={"sni_hostname": host}
                ) as response:
                    return response.status_code
            except (httpx.ConnectError, httpx.ConnectTimeout):
                if not addresses:
                    raise


def _note(delivery: Delivery, moment: datetime, status: int | None, error: str | None) -> None:
    earlier = len(delivery.attempts)
    delivery.attempts = [*delivery.attempts, {"at": moment.isoformat(), "status": status, "error": error}]
    if error and earlier < len(RETRY_DELAYS):
        delivery.due_at = moment + RETRY_DELAYS[earlier]
        return
    delivery.state, delivery.due_at = "failed" if error else "delivered", None
    if error:
        logger.warning("Delivery %s to webhook %s was given up. %s", delivery.id, delivery.webhook_id, error)
