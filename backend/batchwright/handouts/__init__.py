"""A schedule for people outside the app: dispatch lists, a picture and a report."""
