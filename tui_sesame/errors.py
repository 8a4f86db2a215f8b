"""The errors that users see. Each message names the subject, the cause and the mend."""


class SesameError(Exception):
    """Something the user can mend: a bad file, or data that give no result."""


class ParameterError(SesameError, ValueError):
    """An impossible setting. The command line treats it as wrong usage."""


class CancelledError(Exception):
    """Raised by a progress callback to stop the work that called it."""


def file_error(path: object, error: OSError, action: str = "read") -> SesameError:
    """Put an operating-system failure on `path` into words, with what to do about it."""
    from errno import EACCES, EDQUOT, EISDIR, ENOENT, ENOSPC, ENOTDIR, EPERM, EROFS

    permissions = "Check its permissions" + (
        "." if action == "read" else ", or use another folder."
    )
    full = "Free some space or use another disk, then try again."
    mends = {
        ENOENT: "Check the name and the folder.",
        ENOTDIR: "Check the name and the folder.",
        EISDIR: "Give a file name.",
        EACCES: permissions,
        EPERM: permissions,
        EROFS: "Use another folder.",
        ENOSPC: full,
        EDQUOT: full,
    }
    cause = (error.strerror or str(error)).lower()
    mend = mends.get(error.errno or 0, "Check the file and its disk, then try again.")
    return SesameError(f"{path}: cannot {action} it ({cause}). {mend}")


def describe(error: Exception) -> str:
    """Any failure as one message."""
    if isinstance(error, SesameError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory. Process fewer or shorter recordings at a time."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'output'}: {error.strerror.lower()}. Mend that and try again."
    return (
        f"unexpected {type(error).__name__}: {error}. This is a fault in tui-sesame; "
        "run again with --debug and report the traceback."
    )
