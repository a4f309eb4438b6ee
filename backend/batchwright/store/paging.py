"""One page of a list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

T = TypeVar("T")


@dataclass(frozen=True)
class Window:
    limit: int
    offset: int


@dataclass(frozen=True)
class Paged(Generic[T]):
    items: Sequence[T]
    total: int


def page(session: Session, query: Select[T], window: Window) -> Paged[T]:
    total = session.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
    if window.offset >= total:
        return Paged([], total)
    return Paged(session.scalars(query.limit(window.limit).offset(window.offset)).all(), total)


def matching(query: Select[T], table: type[object], **wanted: object) -> Select[T]:
    """Narrow a list by each filter that has a value."""
    return query.where(*(getattr(table, column) == value for column, value in wanted.items() if value is not None))


def by_caller(query: Select[T], column: InstrumentedAttribute[str], caller: str | None) -> Select[T]:
    """Narrow a list to one user or key. A key's bare name also finds the later keys of that name."""
    if caller is None:
        return query
    if caller.startswith("key:"):
        return query.where((column == caller) | column.startswith(f"{caller} #", autoescape=True))
    return query.where(column == caller)
