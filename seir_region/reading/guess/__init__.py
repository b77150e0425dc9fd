"""Fill in the fields of a `Layout` that the user left out. A stated field is never changed."""
