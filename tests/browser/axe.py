"""Accessibility faults that axe-core finds in a page."""

from axe_playwright_python.sync_playwright import Axe


def serious_faults(page, within=None, *, colours_only=False):
    """Each serious or critical fault as (rule, HTML of the element, what is wrong). `within` is axe's context."""
    rules = {"runOnly": ["color-contrast", "link-in-text-block"]} if colours_only else {}
    found = Axe().run(page, context=within, options={"resultTypes": ["violations"], **rules}).response["violations"]
    return [
        (rule["id"], node["html"][:200], node["failureSummary"])
        for rule in found
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
