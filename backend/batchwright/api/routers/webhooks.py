"""Webhooks and their deliveries."""

from datetime import datetime, timedelta
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter
from pydantic import AfterValidator, Field

from batchwright.api.dependencies import Paging, SmallBody, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Page, Schema
from batchwright.jobs.targets import checked_url
from batchwright.model.fields import Document, Flag, Number
from batchwright.store import webhooks
from batchwright.store.tables import DeliveryState, MessageType, Topic

router = APIRouter(prefix="/webhooks", tags=["webhooks"])


Address = Annotated[str, Field(strict=True, max_length=2000), AfterValidator(checked_url)]
Topics = Annotated[list[Topic], Field(min_length=1, max_length=10)]


class WebhookSettings(Document):
    url: Address
    topics: Topics = ["job.ended", "schedule.published"]
    enabled: Flag = True


class WebhookChange(Document):
    """What is left out stays."""

    url: Address | None = None
    topics: Topics | None = None
    enabled: Flag | None = None


class SecretRenewal(Document):
    """For `overlap_hours`, messages are signed with the old secret too. Give 0 if that has leaked."""

    overlap_hours: Annotated[Number, Field(ge=0, le=30 * 24)] = 24


class Webhook(Schema):
    id: UUID
    url: str
    topics: list[Topic]
    enabled: bool
    gone_at: datetime | None = Field(description="When it was switched off because its receiver answered 410.")
    paused_until: datetime | None = Field(description="The receiver asked with Retry-After for nothing before this.")
    previous_secret_until: datetime | None = Field(description="Until then, the secret before this one signs too.")
    created_at: datetime


class NewWebhook(Webhook):
    secret: str = Field(description="For checking signatures. Shown only now.")


class DeliveryAttempt(Schema):
    at: datetime
    status: int | None = Field(description="The receiver's HTTP status.")
    error: str | None
    by_hand: bool = False


class Delivery(Schema):
    id: UUID
    topic: MessageType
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
def create_webhook(database: Store, body: SmallBody) -> object:
    with database.transaction() as session:
        return webhooks.create(session, parsed(WebhookSettings, body).document())


@router.put("/{webhook_id}", response_model=Webhook, openapi_extra=accepts(WebhookSettings))
def update_webhook(webhook_id: UUID, database: Store, body: SmallBody) -> object:
    """One that is not enabled gets no new messages, and those that are pending wait."""
    with database.transaction() as session:
        return webhooks.update(session, webhook_id, parsed(WebhookSettings, body).document())


@router.patch("/{webhook_id}", response_model=Webhook, openapi_extra=accepts(WebhookChange))
def change_webhook(webhook_id: UUID, database: Store, body: SmallBody) -> object:
    """Change only some of the settings."""
    with database.transaction() as session:
        return webhooks.update(session, webhook_id, parsed(WebhookChange, body).model_dump(exclude_none=True))


@router.post("/{webhook_id}/secret", response_model=NewWebhook, openapi_extra=accepts(SecretRenewal))
def renew_webhook_secret(webhook_id: UUID, database: Store, body: SmallBody) -> object:
    """Replace the secret, and show the new one once."""
    overlap = timedelta(hours=parsed(SecretRenewal, body).overlap_hours)
    with database.transaction() as session:
        return webhooks.renew_secret(session, webhook_id, overlap)


@router.post("/{webhook_id}/test", status_code=202, response_model=Delivery)
def send_test_message(webhook_id: UUID, database: Store) -> object:
    """Send one message of type `webhook.test`, even if the webhook is off. The delivery log has the outcome."""
    with database.transaction() as session:
        return webhooks.send_test(session, webhook_id)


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
    """Send the message again now, with the same id. This spends none of its automatic tries."""
    with database.transaction() as session:
        return webhooks.send_again(session, webhook_id, delivery_id)
