"""A square grid, whose points are numbered row by row."""


def links(side: int) -> list[tuple[int, int]]:
    """Each pair of neighbours, once."""
    points = range(side * side)
    across = [(p, p + 1) for p in points if p % side < side - 1]
    return across + [(p, p + side) for p in points[:-side]]
