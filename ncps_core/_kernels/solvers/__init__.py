"""What the schemes' steps are made of: the gap flow, and the implicit solves."""
