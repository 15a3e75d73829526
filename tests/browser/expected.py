"""What a page should show, worked out from the library."""

from core.wording import p_text


def table_of(diagnosis):
    """In the form of `Visitor.table`."""
    permuted = diagnosis.settings.inference == "permutation"
    return {
        f"{date:%Y-%m-%d}": [
            [p_text(row.p_permutation, row.p_floor) if permuted else p_text(row.p_asymptotic), row.rejected]
            for row in rows.itertuples()
        ]
        for date, rows in diagnosis.to_frame().groupby("date")
    }
