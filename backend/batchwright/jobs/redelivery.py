"""What follows from a try at a webhook's message: whether there is another, and when."""

import random
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import NamedTuple

from sqlalchemy.orm import Session

from batchwright.logs import logger
from batchwright.model.faults import quoted
from batchwright.store import audit
from batchwright.store.tables import Delivery, Webhook

RETRY_DELAYS = [timedelta(seconds=delay) for delay in (5, 30, 300, 1800, 7200, 18000, 36000, 50400, 72000, 86400)]
LONGEST_PAUSE = timedelta(days=1)
# Each delay grows by up to this share, so that messages which failed together do not return together.
JITTER = 0.2


class Outcome(NamedTuple):
    """The receiver's status, what went wrong, and its Retry-After header."""

    status: int | None = None
    error: str | None = None
    retry_after: str | None = None


def note_try(session: Session, webhook: Webhook, delivery: Delivery, moment: datetime, outcome: Outcome) -> None:
    """Log the try, and set the message's next one. The caller holds the locks on both rows."""
    pause = _pause(outcome.retry_after, moment)
    if pause:
        webhook.paused_until = moment + pause
    elif not outcome.error:
        webhook.paused_until = None
    if outcome.status == HTTPStatus.GONE and webhook.enabled:
        _switch_off(session, webhook, moment)
    due_at = _next_try(delivery, moment, pause) if outcome.error and outcome.status != HTTPStatus.GONE else None
    attempt = {"at": moment.isoformat(), "status": outcome.status, "error": outcome.error, "by_hand": delivery.by_hand}
    delivery.attempts = [*delivery.attempts, attempt]
    delivery.by_hand = False
    delivery.automatic_due_at = None
    delivery.due_at = due_at
    if due_at is None:
        has_arrived = any(each["error"] is None for each in delivery.attempts)
        delivery.state = "delivered" if has_arrived else "failed"
        if not has_arrived:
            logger.warning("Delivery %s to webhook %s was given up. %s", delivery.id, webhook.id, outcome.error)


def _next_try(delivery: Delivery, moment: datetime, pause: timedelta) -> datetime | None:
    if delivery.by_hand:
        return delivery.automatic_due_at and max(delivery.automatic_due_at, moment + _jittered(pause))
    spent = sum(not attempt.get("by_hand") for attempt in delivery.attempts)
    return moment + _jittered(max(RETRY_DELAYS[spent], pause)) if spent < len(RETRY_DELAYS) else None


def _jittered(delay: timedelta) -> timedelta:
    return delay * random.uniform(1, 1 + JITTER)


def _pause(retry_after: str | None, moment: datetime) -> timedelta:
    """Retry-After holds seconds or a date. One that holds neither asks for no pause."""
    text = (retry_after or "").strip()
    try:
        if text.isdecimal():
            seconds = float(text)
        else:
            date = parsedate_to_datetime(text)
            seconds = (date.replace(tzinfo=date.tzinfo or UTC) - moment).total_seconds()
    except (ValueError, OverflowError):
        return timedelta()
    return timedelta(seconds=min(max(seconds, 0), LONGEST_PAUSE.total_seconds()))


def _switch_off(session: Session, webhook: Webhook, moment: datetime) -> None:
    webhook.enabled = False
    webhook.gone_at = moment
    thing = f"webhook {quoted(webhook.url)}, whose receiver answered 410 Gone"
    audit.write(session, audit.Act("Batchwright", "switch_off_webhook"), "switched off", thing)
