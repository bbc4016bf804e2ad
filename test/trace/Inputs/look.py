"""look.py CHROMIUM PAGE...: checks the layout of real runs' pages, and saves a screenshot beside each."""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import sys

from browser import Browser

# Rows may be reordered, but never against an actor's own order or against a cause.
MISPLACED = """page.layout.actors.flatMap(actor => actor.events
    .filter(event => page.layout.shown.has(event))
    .filter((event, n, all) => {
        const row = page.layout.rowOf(event);
        return !page.layout.rows[row].includes(event) || (n > 0 && row <= page.layout.rowOf(all[n - 1])) ||
            (page.layout.shown.has(event.cause) && row < page.layout.rowOf(event.cause));
    })).map(event => event.index)"""


def look(browser, page):
    browser.open(page)
    browser.screenshot(f"{page}.png")
    assert browser.texts(".band.reach") and browser.texts("#canvas .undone"), f"{page} shows no rollback"
    for _ in "without", "with":
        assert browser.evaluate(MISPLACED) == [], page
        assert "NaN" not in browser.evaluate("document.getElementById('canvas').innerHTML"), page
        browser.click("#notifications")
    assert browser.faults == [], browser.faults


if __name__ == "__main__":
    browser = Browser(sys.argv[1])
    try:
        for page in sys.argv[2:]:
            look(browser, page)
    finally:
        browser.close()
