"""From what people type or save to numbers, formulas, lists and matrices."""
