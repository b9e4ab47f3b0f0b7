"""A stack machine for formulas. Each instruction sweeps a whole block, so decoding costs little."""

import math
from typing import NamedTuple

import numpy as np

from .runtime.arrays import copy, fill
from .runtime.jit import Floats, Ints, flat, helper

OPERATIONS = (
    *("store", "number", "j", "x", "i", "t"),
    *("+", "-", "*", "/", "^", "min", "max"),
    *("scale", "shift", "whole_power", "abs", "sqrt", "sign", "exp", "log"),
    *("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"),
)
STORE, NUMBER, COLUMN, X, INDEX, TIME, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, MIN, MAX = range(13)
SCALE, SHIFT, WHOLE_POWER, ABS, SQRT, SIGN, EXP, LOG = range(13, 21)
SIN, COS, TAN, ATAN, SINH, COSH, TANH = range(21, 28)


class Program(NamedTuple):
    """An empty program leaves its output as it is."""

    code: Ints  # (instructions, 3): the operation, and the particles [first, stop) that it acts on
    operands: Floats  # (instructions,)
    stack: Floats  # (depth, d, lanes)


@helper
def _combine(operation: int, a: Floats, b: Floats) -> None:
    if operation == ADD:
        for m in range(a.size):
            a[m] += b[m]
    elif operation == SUBTRACT:
        for m in range(a.size):
            a[m] -= b[m]
    elif operation == MULTIPLY:
        for m in range(a.size):
            a[m] *= b[m]
    elif operation == DIVIDE:
        for m in range(a.size):
            a[m] /= b[m]
    elif operation == POWER:
        for m in range(a.size):
            a[m] = a[m] ** b[m]
    else:
        side = 1.0 if operation == MIN else -1.0
        for m in range(a.size):
            a[m] = b[m] if side * b[m] < side * a[m] or b[m] != b[m] else a[m]


@helper
def _transcendental(operation: int, value: float) -> float:
    if operation == EXP:
        return math.exp(value)
    if operation == LOG:
        return math.log(value)
    if operation == SIN:
        return math.sin(value)
    if operation == COS:
        return math.cos(value)
    if operation == TAN:
        return math.tan(value)
    if operation == ATAN:
        return math.atan(value)
    if operation == SINH:
        return math.sinh(value)
    if operation == COSH:
        return math.cosh(value)
    return math.tanh(value)


@helper
def _transform(operation: int, operand: float, a: Floats, spare: Floats) -> None:
    if operation == SCALE:
        for m in range(a.size):
            a[m] *= operand
    elif operation == SHIFT:
        for m in range(a.size):
            a[m] += operand
    elif operation == WHOLE_POWER:
        copy(spare, a)
        for _ in range(int(operand) - 1):
            for m in range(a.size):
                a[m] *= spare[m]
    elif operation == ABS:
        for m in range(a.size):
            a[m] = abs(a[m])
    elif operation == SQRT:
        for m in range(a.size):
            a[m] = math.sqrt(a[m])
    elif operation == SIGN:
        for m in range(a.size):
            a[m] = np.sign(a[m])
    else:
        for m in range(a.size):
            a[m] = _transcendental(operation, a[m])


@helper
def set_column(program: Program, j: float) -> None:
    for n in range(program.operands.size):
        if program.code[n, 0] == COLUMN:
            program.operands[n] = j


@helper
def evaluate(program: Program, x: Floats, t: float, out: Floats) -> None:
    """Put the formula's values at `x` (d, lanes) in `out`."""
    stack, top = program.stack, -1
    for n in range(program.operands.size):
        operation, first, stop = program.code[n, 0], program.code[n, 1], program.code[n, 2]
        if NUMBER <= operation <= TIME:
            top += 1
        value = flat(stack[top][first:stop])
        if operation == STORE:
            copy(flat(out[first:stop]), value)
            top -= 1
        elif operation == X:  # its operand picks a later row, for a condition's measures
            copy(value, flat(x[first + int(program.operands[n]) :]))
        elif operation == INDEX:
            for i in range(first, stop):
                fill(stack[top, i], i + 1.0)
        elif operation <= TIME:
            fill(value, t if operation == TIME else program.operands[n])
        elif operation <= MAX:
            top -= 1
            _combine(operation, flat(stack[top][first:stop]), value)
        else:
            _transform(operation, program.operands[n], value, flat(stack[top + 1][first:stop]))
