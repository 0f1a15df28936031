"""The package's exceptions. Each carries the exit code that the command line ends with."""


class DafnetError(Exception):
    """Base of every error that dafnet raises on purpose."""

    exit_code = 1


class InputError(DafnetError):
    """One input, or one page of it, cannot be read. Other inputs are not affected."""

    def __init__(self, source: str, cause: str) -> None:
        super().__init__(source, cause)
        self.source = source
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.source}: {self.cause}"


class UsageError(DafnetError):
    """The call is wrong, and that was found before any work."""

    exit_code = 2


class ModelError(UsageError):
    """A model or checkpoint is missing, damaged or of the wrong kind."""


class DataError(UsageError):
    """A labelled set, a font or a text file cannot be used."""
