"""The REST API, and the browser app that it serves."""
