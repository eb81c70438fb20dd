# The HTML pages, in a real browser.
need chromedriver chromium chromium-driver
pytest --quiet -p no:cacheprovider --basetemp "$SCRATCH/pytest" tests/browser
