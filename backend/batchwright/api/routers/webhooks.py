"""Webhooks and their deliveries."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter
from pydantic import AfterValidator, Field

from batchwright.api.dependencies import Body, Paging, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Page, Schema
from batchwright.jobs.targets import checked_url
from batchwright.model.fields import Document, Flag
from batchwright.store import webhooks
from batchwright.store.tables import DeliveryState, Topic

router = APIRouter(prefix="/webhooks", tags=["webhooks"])


class WebhookSettings(Document):
    url: Annotated[str, Field(strict=True, max_length=2000), AfterValidator(checked_url)]
    topics: Annotated[list[Topic], Field(min_length=1, max_length=10)] = ["job.ended", "schedule.published"]
    enabled: Flag = True


class Webhook(Schema):
    id: UUID
    url: str
    topics: list[Topic]
    enabled: bool
    created_at: datetime


class NewWebhook(Webhook):
    secret: str = Field(description="For checking signatures. Shown only now.")


class DeliveryAttempt(Schema):
    at: datetime
    status: int | None = Field(description="The receiver's HTTP status.")
    error: str | None


class Delivery(Schema):
    id: UUID
    topic: Topic
    payload: dict[str, Any]
    state: DeliveryState
    due_at: datetime | None = Field(description="When it is tried next.")
    attempts: list[DeliveryAttempt]
    created_at: datetime


@router.get("", response_model=Page[Webhook])
def list_webhooks(database: Store, window: Paging) -> object:
    with database.transaction() as session:
        return webhooks.listed(session, window)


@router.post("", status_code=201, response_model=NewWebhook, openapi_extra=accepts(WebhookSettings))
def create_webhook(database: Store, body: Body) -> object:
    with database.transaction() as session:
        return webhooks.create(session, parsed(WebhookSettings, body).document())


@router.put("/{webhook_id}", response_model=Webhook, openapi_extra=accepts(WebhookSettings))
def update_webhook(webhook_id: UUID, database: Store, body: Body) -> object:
    """One that is not enabled gets no new messages, and those that are pending wait."""
    settings = parsed(WebhookSettings, body)
    with database.transaction() as session:
        webhook = webhooks.get(session, webhook_id)
        webhook.url, webhook.topics, webhook.enabled = settings.url, settings.topics, settings.enabled
        return webhook


@router.delete("/{webhook_id}", status_code=204)
def delete_webhook(webhook_id: UUID, database: Store) -> None:
    with database.transaction() as session:
        session.delete(webhooks.get(session, webhook_id))


@router.get("/{webhook_id}/deliveries", response_model=Page[Delivery])
def list_deliveries(webhook_id: UUID, database: Store, window: Paging) -> object:
    """Newest first, each with all its attempts."""
    with database.transaction() as session:
        return webhooks.deliveries(session, webhook_id, window)


@router.post("/{webhook_id}/deliveries/{delivery_id}/retry", status_code=202, response_model=Delivery)
def retry_delivery(webhook_id: UUID, delivery_id: UUID, database: Store) -> object:
    """Send the message again now, with the same id."""
    with database.transaction() as session:
        return webhooks.send_again(session, webhook_id, delivery_id)
