"""Inexact numbers inside a sum. A decimal more than the tables have lets the result come out as shown."""

from .words import number, tex


def operand(value: float) -> str:
    return number(value, 3)


def tex_operand(value: float) -> str:
    return tex(float(operand(value).replace("−", "-")))
