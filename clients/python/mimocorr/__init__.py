"""This is the Python client of mimocorr. A call looks like `Client(url).correlation(bs=end).bs.matrix`."""

from mimocorr import blocks
from mimocorr.client import Client
from mimocorr.replies import Refusal, ResultWarning, Unreachable
from mimocorr.values import Result

__version__ = "1.3.0"
__all__ = ["Client", "Refusal", "Result", "ResultWarning", "Unreachable", "blocks"]
