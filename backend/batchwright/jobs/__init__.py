"""The life of a job. PostgreSQL is the only truth; the broker only wakes workers and listeners."""
