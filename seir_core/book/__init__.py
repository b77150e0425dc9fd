"""What the chapters share: reading their parameters, drawing, and showing results."""
