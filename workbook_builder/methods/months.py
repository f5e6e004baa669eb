"""The months' keys and names. Not the calendar module's, which follow the computer's language."""

_NAMES = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
MONTHS = {name[:3].lower(): name for name in _NAMES}
