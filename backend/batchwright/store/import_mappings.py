"""The answers that a plant keeps for its imports."""

from uuid import UUID

from sqlalchemy.orm import Session

from batchwright.store.tables import ImportMapping, Json


def get(session: Session, plant_id: UUID) -> Json:
    """Empty if nothing was saved."""
    row = session.get(ImportMapping, plant_id)
    return row.document if row else {}


def save(session: Session, plant_id: UUID, document: Json) -> None:
    """An empty mapping forgets the saved one. The plant must be locked, or new."""
    row = session.get(ImportMapping, plant_id)
    if not any(document.values()):
        if row:
            session.delete(row)
    elif row is None:
        session.add(ImportMapping(plant_id=plant_id, document=document))
    elif row.document != document:
        row.document = document


def rename_product(session: Session, plant_id: UUID, old: str, new: str) -> None:
    """The codes that stood for a product go on doing so."""
    if document := get(session, plant_id):
        codes = {code: new if name == old else name for code, name in document.get("products", {}).items()}
        save(session, plant_id, {**document, "products": codes})
