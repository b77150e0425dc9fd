"""What must hold of any result. A check raises a `ValueError`, or yields a note or a `Doubt`."""
