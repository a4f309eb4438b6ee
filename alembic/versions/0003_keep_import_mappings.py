"""Keep each plant's import mapping"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "import_mappings",
        sa.Column("plant_id", sa.Uuid(), nullable=False),
        sa.Column("document", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["plant_id"], ["plants.id"], name=op.f("import_mappings_plant_id_fkey"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("plant_id", name=op.f("import_mappings_pkey")),
    )
