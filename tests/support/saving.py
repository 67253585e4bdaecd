"""What a page saves."""

from base64 import b64decode
from io import BytesIO

# Playwright hears of no download from Firefox, so there the file is taken on its way out.
INTERCEPT = """() => {
    window.saved = null;
    URL.createObjectURL = (blob) => { window.blob = blob; return "#"; };
    HTMLAnchorElement.prototype.click = function () {
        const reader = new FileReader();
        reader.onload = () => { window.saved = [this.download, reader.result.split(",")[1]]; };
        reader.readAsDataURL(window.blob);
    };
}"""


def saved(page, button, within=None):
    """The file that a click on the button saves, with its `name`."""
    click = (within or page).get_by_role("button", name=button).click
    if page.context.browser.browser_type.name == "chromium":
        with page.expect_download() as download:
            click()
        name, content = download.value.suggested_filename, download.value.path().read_bytes()
    else:
        page.evaluate(INTERCEPT)
        click()
        page.wait_for_function("() => window.saved")
        name, text = page.evaluate("() => window.saved")
        content = b64decode(text)
    file = BytesIO(content)
    file.name = name
    return file
