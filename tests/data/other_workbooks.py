"""The least ODS and XLSB files that hold a table of text, numbers and dates."""

import datetime
import io
import struct
import zipfile

OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(rows, blank_rows=1):
    """The blank rows come before the last one. Empty cells run to the sheet's edge, as LibreOffice writes them."""

    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        if isinstance(value, datetime.date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value:%Y-%m-%d}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def row(cells, repeats=1):
        rest = '<table:table-cell table:number-columns-repeated="16000"/>'
        inside = "".join(map(cell, cells)) + rest
        return f'<table:table-row table:number-rows-repeated="{repeats}">{inside}</table:table-row>'

    body = "".join([*map(row, rows[:-1]), row([], blank_rows), row(rows[-1]), row([], 1_000_000)])
    spaces = " ".join(f'xmlns:{name}="{OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Prices">{body}'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def xlsb(rows, blank_rows=1):
    """The blank rows come before the last one. Dates are day numbers."""

    def record(kind, body=b""):
        return seven_bits(kind) + seven_bits(len(body)) + body

    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        if isinstance(value, str):
            return record(6, struct.pack("<II", column, 0) + text(value))
        number = (value - datetime.datetime(1899, 12, 30)).days if isinstance(value, datetime.date) else value
        return record(5, struct.pack("<IId", column, 0, number))

    places = [*range(len(rows) - 1), len(rows) - 1 + blank_rows]
    cells = b"".join(
        record(0, struct.pack("<I13x", place)) + b"".join(cell(*each) for each in enumerate(row))
        for place, row in zip(places, rows, strict=True)
    )
    sheet = record(129) + record(148, bytes(16)) + record(145) + cells + record(146) + record(130)
    book = record(156, bytes(8) + text("rId1") + text("Prices")) + record(144) + record(132)
    links = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    package = (
        '<Relationships><Relationship Id="rId1" Target="xl/workbook.bin" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>'
    )
    return zipped(
        {
            "[Content_Types].xml": "<Types/>",
            "_rels/.rels": package,
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": links,
            "xl/worksheets/sheet1.bin": sheet,
        }
    )
