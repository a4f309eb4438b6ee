"""One router a resource. `api/app.py` lists them."""
