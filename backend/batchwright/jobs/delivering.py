"""Sending the outbox's messages, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
import json
import socket
import ssl
from datetime import datetime

import httpx
from sqlalchemy import func, select

from batchwright.jobs import targets
from batchwright.jobs.redelivery import Outcome, note_try
from batchwright.logs import first_line
from batchwright.store.database import Database, now
from batchwright.store.tables import Delivery, Webhook
from batchwright.store.webhooks import SECRET_PREFIX

_TIMEOUT_SECONDS = 15


def deliver_due(database: Database) -> bool:
    """Try a message that is due, and say whether there was one.

    Its webhook stays locked meanwhile, so a slow receiver ties up one sender and leaves the others to the rest.
    If the sender is killed, the lock goes and the message is still due.
    """
    may_be_sent = Delivery.by_hand | (Webhook.enabled & (func.coalesce(Webhook.paused_until, func.now()) <= func.now()))
    due = select(Delivery).where(Delivery.webhook_id == Webhook.id, Delivery.due_at <= func.now(), may_be_sent)
    oldest = due.with_only_columns(Delivery.due_at).order_by(Delivery.due_at).limit(1).scalar_subquery()
    waiting = select(Webhook).where(oldest.is_not(None)).order_by(oldest).limit(1)
    with database.transaction() as session:
        webhook = session.scalar(waiting.with_for_update(key_share=True, skip_locked=True))
        if webhook is None:
            return False
        in_turn = due.where(Webhook.id == webhook.id).order_by(Delivery.by_hand.desc(), Delivery.due_at).limit(1)
        if delivery := session.scalar(in_turn.with_for_update(of=Delivery)):
            moment = now(session)
            note_try(session, webhook, delivery, moment, _try(delivery, webhook, moment))
    return True


def _try(delivery: Delivery, webhook: Webhook, moment: datetime) -> Outcome:
    body = json.dumps(delivery.payload)
    message_id = f"msg_{delivery.id.hex}"
    timestamp = int(moment.timestamp())
    secrets = [webhook.secret]
    if webhook.previous_secret and webhook.previous_secret_until and moment < webhook.previous_secret_until:
        secrets.append(webhook.previous_secret)
    headers = {
        "content-type": "application/json",
        "user-agent": "Batchwright",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": " ".join(_signature(secret, f"{message_id}.{timestamp}.{body}") for secret in secrets),
    }
    try:
        answer = asyncio.run(asyncio.wait_for(_post(httpx.URL(webhook.url), body, headers), _TIMEOUT_SECONDS))
    except TimeoutError:
        return Outcome(error=f"There was no answer within {_TIMEOUT_SECONDS} s.")
    except targets.RefusedTarget as refusal:
        return Outcome(error=f"Not sent: {refusal}.")
    except (httpx.HTTPError, OSError, ValueError) as error:
        return Outcome(error=f"The receiver could not be reached: {first_line(error)}")
    status = answer.status_code
    if answer.is_success:
        return Outcome(status)
    if 300 <= status < 400:
        return Outcome(status, "Redirects are not followed.")
    return Outcome(status, f"The receiver answered {status}.", answer.headers.get("retry-after"))


def _signature(secret: str, content: str) -> str:
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    return f"v1,{base64.b64encode(hmac.digest(key, content.encode(), 'sha256')).decode()}"


async def _post(url: httpx.URL, body: str, headers: dict[str, str]) -> httpx.Response:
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
                    return response
            except (httpx.ConnectError, httpx.ConnectTimeout):
                if not addresses:
                    raise
