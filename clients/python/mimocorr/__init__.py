"""The Python client of mimocorr: `Client(url).correlation(bs=end).bs.matrix`."""

from mimocorr.client import Client
from mimocorr.transport import Refusal, ResultWarning, Unreachable
from mimocorr.values import Result

__version__ = "1.1.0"
__all__ = ["Client", "Refusal", "Result", "ResultWarning", "Unreachable"]
