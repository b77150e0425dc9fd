"""A count with its noun."""


def counted(number: float, plural: str) -> str:
    """Such as "1 day" or "1,200 more deaths"."""
    text = f"{number:z,.0f}"
    return f"{text} {plural.removesuffix('s') if text == '1' else plural}"
