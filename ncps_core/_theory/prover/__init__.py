"""Proofs about formulas, by interval arithmetic. Only the verdict uses them."""
