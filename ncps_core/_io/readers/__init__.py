"""Lists and matrices, as people type, paste and save them."""
