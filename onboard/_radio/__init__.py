"""The train's radio session, and the movement authority that it has been granted."""

from onboard._radio.authority import Authority
from onboard._radio.session import Session

__all__ = ["Authority", "Session"]
