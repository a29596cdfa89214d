"""Opens a report in headless Chromium."""

import subprocess


def page_of(path, screenshot=None, height=1900):
    """The document as its scripts leave it. Fails if they did not run to their end."""
    words = [
        "chromium",
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={path.parent / '.chromium'}",
        f"--window-size=1200,{height}",
    ]
    if screenshot:
        subprocess.run(
            [*words, "--hide-scrollbars", f"--screenshot={screenshot}", path.as_uri()],
            capture_output=True,
            check=True,
        )
    page = subprocess.run(
        [*words, "--dump-dom", path.as_uri()],
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert '<body data-ready="true">' in page
    return page
