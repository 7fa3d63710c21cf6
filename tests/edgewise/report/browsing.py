"""What the browser tests do to a page."""

from edgewise.report.linking import linked

HOSTILE = "</script><img src=x onerror=alert(1)><!-- {{7*7}} &amp; \u2028"
COUNT_PIXELS = """async (canvas, colour) => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const pixels = copy.getImageData(0, 0, canvas.width, canvas.height).data;
    let count = 0;
    for (let at = 0; at < pixels.length; at += 4) count += colour.every((part, index) => pixels[at + index] === part);
    return count;
}"""


def expect(locator):
    from playwright.sync_api import expect

    return expect(locator)


def pixels(page, colour, chart="#schedule-chart"):
    return page.locator(f"{chart} .zoomable canvas").evaluate(COUNT_PIXELS, colour)


def go_to(page, chapter):
    page.select_option("#chapter", label=chapter)


def total(page, name):
    return float(page.text_content(f"#total-{name}").replace(",", ""))


def computed(page, scripts, expression):
    """The page keeps its names to itself, so this runs the scripts afresh on its data."""
    names = "Object.assign({}, ...Object.values(modules))"
    return page.evaluate(f"() => {{ {linked(*scripts)}; with ({names}) return {expression}; }}")
