"""Alembic's migrations, applied by `lexicode migrate`."""
