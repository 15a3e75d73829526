"""The least XLS file that holds a table: BIFF8 records in a compound file."""

import datetime
import struct

SECTOR = 512
END, FREE, TABLE_SECTOR = -2, -1, -3
GENERAL, DATE = 0, 14


def old_workbook(rows, name="Prices"):
    """One sheet of text, numbers and dates, of up to 60 kB."""
    formats = b"".join(record(0xE0, struct.pack("<HH16x", 0, number)) for number in (GENERAL, DATE))
    cells = b"".join(cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))
    sheet = struct.pack("<HBB", 0, len(name), 1) + name.encode("utf-16-le")
    offset = len(section(0x05, formats + record(0x85, bytes(4) + sheet)))
    return compound(section(0x05, formats + record(0x85, struct.pack("<I", offset) + sheet)) + section(0x10, cells))


def record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def section(kind, records):
    return record(0x809, struct.pack("<HH12x", 0x600, kind)) + records + record(0x0A)


def cell(row, column, value):
    if isinstance(value, str):
        return record(0x204, struct.pack("<HHHHB", row, column, 0, len(value), 1) + value.encode("utf-16-le"))
    dated = isinstance(value, datetime.datetime)
    number = (value - datetime.datetime(1899, 12, 30)).days if dated else value
    return record(0x203, struct.pack("<HHHd", row, column, dated, number))


def compound(stream):
    """Sector 0 is the allocation table, sector 1 the directory, and the rest the stream."""
    count = max(8, -(-len(stream) // SECTOR))  # A shorter stream would belong in the mini stream.
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<10i", 0, 1, 1, 0, 4096, END, 0, END, 0, 0)
    chain = struct.pack(f"<{count + 2}i", TABLE_SECTOR, END, *range(3, count + 2), END)
    directory = entry("Root Entry", 5, 1, END, 0) + entry("Workbook", 2, FREE, 2, count * SECTOR)
    sectors = header.ljust(SECTOR, b"\xff"), chain.ljust(SECTOR, b"\xff"), directory.ljust(SECTOR, b"\0")
    return b"".join(sectors) + stream.ljust(count * SECTOR, b"\0")


def entry(name, kind, child, start, size):
    text = f"{name}\0".encode("utf-16-le")
    return struct.pack("<64sHBB3i36xiQ", text, len(text), kind, 1, FREE, FREE, child, start, size)
