"""Why the operating system refused a file. Its own words are in its own language, which may not be the run's."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ifcplumb.topology.errors import InputError, Text

# Windows folds these into "permission denied" or "invalid argument", which would mislead.
_BY_WINDOWS_CODE = {
    **dict.fromkeys((32, 33), Text("The file is in use by another program")),
    **dict.fromkeys((53, 64, 67), Text("The network folder cannot be reached")),
    **dict.fromkeys((123, 161, 267), Text("The name is not a valid path")),
    19: Text("Read-only file system"),
    21: Text("The drive is not ready"),
    39: Text("No space left on device"),
    206: Text("File name too long"),
}
_BY_ERRNO = {
    errno.EACCES: Text("Permission denied"),
    errno.EBUSY: Text("Device or resource busy"),
    errno.EDQUOT: Text("Disk quota exceeded"),
    errno.EEXIST: Text("File exists"),
    errno.EFBIG: Text("File too large"),
    errno.EINVAL: Text("Invalid argument"),
    errno.EIO: Text("Input/output error"),
    errno.EISDIR: Text("Is a directory"),
    errno.ELOOP: Text("Too many levels of symbolic links"),
    errno.EMFILE: Text("Too many open files"),
    errno.ENAMETOOLONG: Text("File name too long"),
    errno.ENOENT: Text("No such file or directory"),
    errno.ENOSPC: Text("No space left on device"),
    errno.ENOTDIR: Text("Not a directory"),
    errno.EPERM: Text("Operation not permitted"),
    errno.EROFS: Text("Read-only file system"),
}


def system_cause(error: OSError) -> Text | str:
    known = _BY_WINDOWS_CODE.get(getattr(error, "winerror", 0)) or _BY_ERRNO.get(error.errno or 0)
    return known or error.strerror or str(error)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns a failure to read a user's file into the error that names it."""
    try:
        yield
    except FileNotFoundError:
        raise InputError("{file}: there is no such file.", file=path) from None
    except OSError as error:
        raise InputError("{file}: cannot be read: {cause}.", file=path, cause=system_cause(error)) from error
