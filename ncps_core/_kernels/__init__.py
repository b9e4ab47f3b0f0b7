"""The compiled loops.

Every array holds a block of paths side by side, with shape (d, lanes). No loop reorders a sum or
fuses a multiply with an add, so a path has the same bits in a block of any width. A loop down
the particles often has a second form for one lane, which keeps its running value in a register.
"""
