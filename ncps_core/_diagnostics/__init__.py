"""What is said of a run or a study: what is measured, what is decided from it, and its wording."""
