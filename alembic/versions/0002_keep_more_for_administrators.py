"""Keep more for administrators"""

import re

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_MOMENT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _add_filled("users", "disabled", sa.Boolean(), "false")
    op.add_column("sign_ins", sa.Column("ended_because", sa.Text()))
    op.alter_column("sign_ins", "user_id", nullable=True)
    op.drop_constraint("sign_ins_user_id_fkey", "sign_ins")
    op.create_foreign_key(op.f("sign_ins_user_id_fkey"), "sign_ins", "users", ["user_id"], ["id"], ondelete="SET NULL")
    op.add_column("webhooks", sa.Column("previous_secret", sa.Text()))
    op.add_column("webhooks", sa.Column("previous_secret_until", _MOMENT))
    op.add_column("webhooks", sa.Column("paused_until", _MOMENT))
    op.add_column("webhooks", sa.Column("gone_at", _MOMENT))
    _add_filled("deliveries", "by_hand", sa.Boolean(), "false")
    op.add_column("deliveries", sa.Column("automatic_due_at", _MOMENT))
    _tell_keys_apart()
    _widen_the_audit_log()


def _add_filled(table: str, column: str, kind: sa.types.TypeEngine, value: str) -> None:
    op.add_column(table, sa.Column(column, kind, nullable=False, server_default=value))
    op.alter_column(table, column, server_default=None)


def _tell_keys_apart() -> None:
    """Of the keys with one name, the newest in force keeps it as its label, and with it its idempotency keys."""
    op.add_column("api_keys", sa.Column("prefix", sa.Text()))
    op.add_column("api_keys", sa.Column("last_used_at", _MOMENT))
    _add_filled("api_keys", "label", sa.Text(), "")
    op.execute(
        """
        UPDATE api_keys SET label = CASE rank WHEN 1 THEN name ELSE name || ' #' || left(api_keys.id::text, 8) END
        FROM (
            SELECT id, row_number() OVER (
                PARTITION BY name
                ORDER BY revoked_at IS NOT NULL OR coalesce(expires_at < now(), false), created_at DESC, id
            ) AS rank
            FROM api_keys
        ) AS ranked
        WHERE ranked.id = api_keys.id
        """
    )
    op.create_unique_constraint(op.f("api_keys_label_key"), "api_keys", ["label"])


def _widen_the_audit_log() -> None:
    """An earlier entry gets the plant that its request's address names."""
    op.add_column("audit_entries", sa.Column("plant_id", sa.Uuid()))
    op.add_column("audit_entries", sa.Column("plant_name", sa.Text()))
    _add_filled("audit_entries", "details", sa.JSON(), "[]")
    _add_filled("audit_entries", "details_left_out", sa.Integer(), "0")
    _add_filled("audit_entries", "search_text", sa.Text(), "")
    connection = op.get_bind()
    names = {
        str(key): plant.get("name") for key, plant in connection.execute(sa.text("SELECT id, document FROM plants"))
    }
    entries = connection.execute(sa.text("SELECT id, actor, action, target, changes FROM audit_entries"))
    fill = sa.text(
        "UPDATE audit_entries SET plant_id = CAST(:plant_id AS uuid), plant_name = :plant_name, search_text = :text "
        "WHERE id = :id"
    )
    for some in entries.partitions(1000):
        connection.execute(fill, [_filling(entry, names) for entry in some])
    op.create_index(op.f("audit_entries_plant_id_created_at_idx"), "audit_entries", ["plant_id", "created_at"])


def _filling(entry: sa.Row, plant_names: dict[str, str]) -> dict[str, object]:
    address = re.search(r"/plants/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})", entry.target.lower())
    plant_id = address[1] if address else None
    plant_name = plant_names.get(plant_id or "")
    kind, _, name = entry.actor.partition(":")
    shown = [f"{name} ({kind})", entry.action.replace("_", " "), plant_name]
    text = "\n".join(filter(None, [entry.actor, entry.action, entry.target, *entry.changes, *shown])).casefold()
    return {"id": entry.id, "plant_id": plant_id, "plant_name": plant_name, "text": text}
