"""Work on a schedule that exists: tidying, dragging, causes, conflicts and rescheduling."""
