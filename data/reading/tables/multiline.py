"""Headings of several lines in one cell, such as a field, its unit and then a ticker."""

from collections.abc import Sequence

from data.reading.cells.headings import role_of


def unstacked(head: list[list[str]], dates: Sequence[int]) -> tuple[list[list[str]], list[str]]:
    """The heading rows with one line in each cell, and the lines that all of a row's headings share."""
    rows: list[list[str]] = []
    shared: list[str] = []
    for cells in head:
        flat = [" ".join(cell.split("\n")) if "\n" in cell else cell for cell in cells]
        lines = {i: _lines(cell) for i, cell in enumerate(cells) if cell and i not in dates}
        stacked = {i: parts for i, parts in lines.items() if len(parts) > 1}
        if not stacked or len(stacked) < 0.8 * len(lines):
            rows.append(flat)
            continue
        common = [line for line in next(iter(stacked.values())) if all(line in parts for parts in stacked.values())]
        if (end := _field_end(list(stacked.values()))) is not None:
            rows.append([stacked[i][end] if i in stacked else "" for i in range(len(cells))])
            names = {i: parts[-1 - end] for i, parts in stacked.items()}
            if len(set(zip(names.values(), (parts[end] for parts in stacked.values()), strict=True))) < len(names):
                names = _own_lines(stacked, [*common, *(parts[end] for parts in stacked.values())])
        else:
            names = _own_lines(stacked, common)
        if names and all(names.values()):
            shared += [line for line in common if line not in names.values()]
            flat = [names.get(i, cell) for i, cell in enumerate(flat)]
        rows.append(flat)
    return rows, shared


def _lines(cell: str) -> list[str]:
    """Some exports write a bar for each line break."""
    parts = cell.splitlines() if cell.count("|") < 2 else cell.split("|")
    return [part.strip() for part in parts if part.strip()]


def _own_lines(stacked: dict[int, list[str]], common: list[str]) -> dict[int, str]:
    return {i: " ".join(line for line in parts if line not in common) for i, parts in stacked.items()}


def _field_end(headings: list[list[str]]) -> int | None:
    """0 or -1, if the first or the last lines name fields, and the lines at the other end do not."""
    for end in (0, -1):
        roles = [role_of(parts[end]) for parts in headings]
        wrapped = sum(role_of(" ".join(parts)) is not None for parts in headings)
        if any(role and role.usable for role in roles) and 2 * sum(map(bool, roles)) >= len(roles) and not wrapped:
            return end
    return None
