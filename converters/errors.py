"""The errors that fcc-rounds raises on purpose."""


class FccRoundsError(Exception):
    """Nothing was done, and the message says why. The command line exits 2."""


class ReadError(FccRoundsError):
    """A file, or one table in it, cannot be read. `code` is the finding that reports it."""

    def __init__(self, message: str, code: str = "unreadable_file") -> None:
        super().__init__(message)
        self.code = code
