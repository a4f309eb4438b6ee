"""How the service is doing, for the dashboard and the metrics."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import get_args

from sqlalchemy import func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from batchwright.store.tables import Delivery, DeliveryState, Job, JobState

RECENT = timedelta(hours=24)
_SAMPLE = 1000


@dataclass(frozen=True)
class Spread:
    """Seconds, over the latest jobs that ended within a day."""

    median: float | None
    p95: float | None


def jobs_by_state(session: Session) -> dict[JobState, int]:
    counted = session.execute(select(Job.state, func.count()).group_by(Job.state))
    return dict.fromkeys(get_args(JobState), 0) | dict(counted.all())


def deliveries_by_state(session: Session) -> dict[DeliveryState, int]:
    counted = session.execute(select(Delivery.state, func.count()).group_by(Delivery.state))
    return dict.fromkeys(get_args(DeliveryState), 0) | dict(counted.all())


def longest_wait(session: Session) -> float:
    waited = select(func.extract("epoch", func.now() - func.min(Job.created_at))).where(Job.state == "queued")
    return max(0, float(session.scalar(waited) or 0))


def waiting_times(session: Session) -> Spread:
    return _spread(session, Job.created_at, Job.started_at)


def solving_times(session: Session) -> Spread:
    return _spread(session, Job.started_at, Job.ended_at)


def recent_failures(session: Session, most: int) -> Sequence[Job]:
    failed = select(Job).where(Job.state == "failed", Job.ended_at > func.now() - RECENT)
    return session.scalars(failed.order_by(Job.ended_at.desc()).limit(most)).all()


def _spread(
    session: Session, first: InstrumentedAttribute[datetime | None], last: InstrumentedAttribute[datetime | None]
) -> Spread:
    recent = select(func.extract("epoch", last - first).label("seconds")).where(
        ~Job.events_pruned, Job.ended_at > func.now() - RECENT, Job.started_at.is_not(None)
    )
    seconds = recent.order_by(Job.ended_at.desc()).limit(_SAMPLE).subquery().c.seconds
    shares = (func.percentile_cont(share).within_group(seconds) for share in (0.5, 0.95))
    return Spread(*session.execute(select(*shares)).one())
