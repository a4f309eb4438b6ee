"""`python -m batchwright.api` prints the OpenAPI document. It needs no database."""

import json

from batchwright.api.app import create_app

if __name__ == "__main__":
    print(json.dumps(create_app().openapi(), indent=1))
