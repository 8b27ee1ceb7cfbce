"""The two ways in which a request can fail."""


class InputError(ValueError):
    """The user's file, plan or option is wrong. The message says what, where and what next."""


class SolverError(RuntimeError):
    """A solver went wrong, for instance by making a schedule that the checker rejects."""
