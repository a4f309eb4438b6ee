"""Give jobs a work limit"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("work_limit", sa.Float()))


def downgrade() -> None:
    op.drop_column("jobs", "work_limit")
