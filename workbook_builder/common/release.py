"""This release, and the format of the folders and workbooks that it writes."""

RELEASE = "1.1.0"
FORMAT = 2

# For files that do not name the release that wrote them.
FIRST_RELEASE_OF = {1: "1.0.0", 2: "1.1.0"}


def is_earlier(release: str, than: str) -> bool:
    first, second = ([int(part) for part in text.split(".")] for text in (release, than))
    return first < second
