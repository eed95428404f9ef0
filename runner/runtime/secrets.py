"""Keeps tokens and keys out of rows, logs and messages."""

import os

_SECRET_VARIABLES = (
    "RAY_AUTH_TOKEN",
    "AWS_ACCESS_KEY_ID",
    "AWS_SECRET_ACCESS_KEY",
    "AWS_SESSION_TOKEN",
)
_SHORTEST_SECRET = 8


def redacted(text: str) -> str:
    """`text` without the values of this process's tokens and keys."""
    for name in _SECRET_VARIABLES:
        if len(secret := os.environ.get(name, "")) >= _SHORTEST_SECRET:
            text = text.replace(secret, f"<{name}>")
    return text
