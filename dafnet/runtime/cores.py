"""How many cores a process may keep busy."""


def usable_cores() -> int:
    """The cores that this process may use, by its CPU affinity and its container's quota."""
    from loky import cpu_count  # Imported late: a call that states its workers never needs it.

    return cpu_count()
