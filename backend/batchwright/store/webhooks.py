"""Webhooks, and their outbox. A message is stored in the transaction of the change that it tells of."""

import base64
import secrets
from datetime import UTC, datetime
from uuid import UUID

from pydantic_core import to_jsonable_python
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from batchwright.store.errors import NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.tables import Delivery, Json, Topic, Webhook

SECRET_PREFIX = "whsec_"


def get(session: Session, webhook_id: UUID) -> Webhook:
    webhook = session.get(Webhook, webhook_id)
    if webhook is None:
        raise NotFound("webhook")
    return webhook


def listed(session: Session, window: Window) -> Paged[Webhook]:
    return page(session, select(Webhook).order_by(Webhook.created_at, Webhook.id), window)


def create(session: Session, settings: Json) -> Webhook:
    webhook = Webhook(**settings, secret=SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode())
    session.add(webhook)
    session.flush()
    return webhook


def enqueue(session: Session, topic: Topic, moment: datetime, data: Json) -> None:
    # The lock keeps a webhook from being deleted before its message is stored.
    listening = select(Webhook.id).where(Webhook.enabled, Webhook.topics.contains([topic]))
    for webhook_id in session.scalars(listening.with_for_update(read=True, key_share=True)).all():
        payload = to_jsonable_python({"type": topic, "timestamp": moment.astimezone(UTC), "data": data})
        session.add(Delivery(webhook_id=webhook_id, topic=topic, payload=payload))


def deliveries(session: Session, webhook_id: UUID, window: Window) -> Paged[Delivery]:
    query = select(Delivery).where(Delivery.webhook_id == get(session, webhook_id).id)
    return page(session, query.order_by(Delivery.created_at.desc(), Delivery.id), window)


def send_again(session: Session, webhook_id: UUID, delivery_id: UUID) -> Delivery:
    delivery = session.get(Delivery, delivery_id, with_for_update=True)
    if delivery is None or delivery.webhook_id != webhook_id:
        raise NotFound("delivery")
    delivery.state, delivery.due_at = "pending", func.now()
    session.flush()
    session.refresh(delivery)
    return delivery
