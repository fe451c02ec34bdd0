"""The rules on catches and an index. A new one is a file here and a row below."""

from typing import Any

INDEX_RULES: dict[str, Any] = {}
