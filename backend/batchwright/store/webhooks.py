"""Webhooks, and their outbox. A message is stored in the transaction of the change that it tells of."""

import base64
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from uuid import UUID

from pydantic_core import to_jsonable_python
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from batchwright.store.database import now
from batchwright.store.errors import NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.tables import Delivery, Json, MessageType, Topic, Webhook

SECRET_PREFIX = "whsec_"


def get(session: Session, webhook_id: UUID) -> Webhook:
    webhook = session.get(Webhook, webhook_id)
    if webhook is None:
        raise NotFound("webhook")
    return webhook


def listed(session: Session, window: Window) -> Paged[Webhook]:
    return page(session, select(Webhook).order_by(Webhook.created_at, Webhook.id), window)


def create(session: Session, settings: Json) -> Webhook:
    webhook = Webhook(**settings, secret=_new_secret())
    session.add(webhook)
    session.flush()
    return webhook


def update(session: Session, webhook_id: UUID, settings: Json) -> Webhook:
    """Change the settings that are given. Another address, or switching on, sets aside what the receiver asked for."""
    webhook = get(session, webhook_id)
    if settings.get("url", webhook.url) != webhook.url or (settings.get("enabled") and not webhook.enabled):
        webhook.paused_until = None
        webhook.gone_at = None
    for key, value in settings.items():
        setattr(webhook, key, value)
    return webhook


def renew_secret(session: Session, webhook_id: UUID, overlap: timedelta) -> Webhook:
    """Messages also carry a signature by the present secret until the overlap has passed."""
    webhook = get(session, webhook_id)
    webhook.previous_secret = webhook.secret if overlap else None
    webhook.previous_secret_until = now(session) + overlap if overlap else None
    webhook.secret = _new_secret()
    return webhook


def enqueue(session: Session, topic: Topic, moment: datetime, data: Json) -> None:
    # The lock keeps a webhook from being deleted before its message is stored.
    listening = select(Webhook.id).where(Webhook.enabled, Webhook.topics.contains([topic]))
    for webhook_id in session.scalars(listening.with_for_update(read=True, key_share=True)).all():
        session.add(_message(webhook_id, topic, moment, data))


def send_test(session: Session, webhook_id: UUID) -> Delivery:
    """Store a message that tells of nothing. It is tried once, even if the webhook is off."""
    delivery = _message(get(session, webhook_id).id, "webhook.test", now(session), {"id": webhook_id})
    delivery.by_hand = True
    session.add(delivery)
    session.flush()
    return delivery


def deliveries(session: Session, webhook_id: UUID, window: Window) -> Paged[Delivery]:
    query = select(Delivery).where(Delivery.webhook_id == get(session, webhook_id).id)
    return page(session, query.order_by(Delivery.created_at.desc(), Delivery.id), window)


def send_again(session: Session, webhook_id: UUID, delivery_id: UUID) -> Delivery:
    """Ask for one more try at once. The automatic tries that the message has left stay as they are."""
    delivery = session.get(Delivery, delivery_id, with_for_update=True)
    if delivery is None or delivery.webhook_id != webhook_id:
        raise NotFound("delivery")
    if not delivery.by_hand:
        delivery.automatic_due_at = delivery.due_at
        delivery.due_at = now(session)
        delivery.state = "pending"
        delivery.by_hand = True
    return delivery


@dataclass(frozen=True)
class FailingWebhook:
    """`retrying` and `given_up` count messages. `error` is from the latest try."""

    id: UUID
    url: str
    gone_at: datetime | None
    retrying: int
    given_up: int
    error: str | None


def failing(session: Session) -> list[FailingWebhook]:
    """The webhooks that are on and have undelivered messages which failed, and those that their receiver ended."""
    tries = func.json_array_length(Delivery.attempts)
    has_failed = (Delivery.state != "delivered") & (tries > 0) & (Delivery.topic != "webhook.test")
    found = []
    for webhook in session.scalars(select(Webhook).where(Webhook.enabled | Webhook.gone_at.is_not(None))).all():
        theirs = has_failed & (Delivery.webhook_id == webhook.id)
        counts = dict(
            session.execute(select(Delivery.state, func.count()).where(theirs).group_by(Delivery.state)).all()
        )
        if counts or webhook.gone_at:
            last_try = Delivery.attempts[-1]
            latest = select(last_try["error"].as_string()).where(theirs).order_by(last_try["at"].as_string().desc())
            error = session.scalar(latest.limit(1))
            retrying = counts.get("pending", 0)
            given_up = counts.get("failed", 0)
            found.append(FailingWebhook(webhook.id, webhook.url, webhook.gone_at, retrying, given_up, error))
    return found


def _message(webhook_id: UUID, topic: MessageType, moment: datetime, data: Json) -> Delivery:
    payload = to_jsonable_python({"type": topic, "timestamp": moment.astimezone(UTC), "data": data})
    return Delivery(webhook_id=webhook_id, topic=topic, payload=payload)


def _new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()
