"""The launcher of classwise, a static type checker for Python. It has no Python API."""
