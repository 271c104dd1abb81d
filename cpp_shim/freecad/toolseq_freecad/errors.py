"""The two ways in which a step ends early. The native module raises them too."""


class Refused(Exception):
    """It cannot be done. The message names the place and the cure."""


class Cancelled(Exception):
    """The user asked to stop."""
