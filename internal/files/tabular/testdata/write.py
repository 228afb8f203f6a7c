"""Writes the workbook of this folder: python3 write.py"""

import datetime
import math

import openpyxl

book = openpyxl.Workbook()
book.active.title = "Empty"
data = book.create_sheet("Data")
data["B1"] = "A title"
data.append([])
data.append([None, "y", "a", "b", "day"])
for y, a, b in [(1.5, 1, math.pi), (0.25, 2, -1e-300), (7, 3, 2**53)]:
    data.append([None, y, a, b, datetime.date(2020, 1, a)])
for column, shown in zip("BCD", ["0%", '0 "days"', "0.00"]):
    for cell in data[column]:
        cell.number_format = shown
other = book.create_sheet("Other")
for row in [("y", "a"), ("no", True), ("yes", False), ("yes", "#N/A")]:
    other.append(row)
mixed = book.create_sheet("Mixed")
for pair in [("y", "a"), (1.125, "2,5"), (2.375, datetime.date(2020, 3, 1)), (3.625, 4)]:
    mixed.append(pair)
book.save("book.xlsx")
