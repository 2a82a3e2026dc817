"""What can go wrong, and whose fault it is."""


class Error(Exception):
    """A failure, with the message that the command would print."""

    __module__ = "throng"


class InputError(Error, ValueError):
    """A file, key or value is wrong. The command exits with status 2."""

    __module__ = "throng"


class RunError(Error, RuntimeError):
    """The input is sound, but the run failed. The command exits with status 1."""

    __module__ = "throng"


class ScenarioWarning(UserWarning):
    """Something that is allowed but may not be meant, or that limits what a run's figures say."""

    __module__ = "throng"
