"""The compiled loops. `driver` is the time loop, and `block.take_step` takes one step.

Every array holds a block of paths side by side, with shape (d, lanes): a lane is one path. No loop
reorders a sum or fuses a multiply with an add, so a path has the same bits in a block of any width.
A loop over the particles often has a second form for one lane, which keeps its sum in a register.
"""
