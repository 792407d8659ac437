"""The identity of the elements that ifcplumb itself makes."""

import hashlib
import string
from base64 import b64encode

PROPOSAL_FILE = -1  # stands where an element has the index of its file

_GUID_DIGITS = bytes.maketrans(
    (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode(),
    (string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$").encode(),
)


def derived_guid(*parts: object) -> str:
    """The same parts always give the same GlobalId."""
    digest = hashlib.blake2b(ascii(parts).encode(), digest_size=16).digest()
    # A GlobalId is 128 bits in 22 digits of base 64, so its first digit holds only two of them.
    return b64encode(b"\0\0" + digest).translate(_GUID_DIGITS)[2:].decode()
