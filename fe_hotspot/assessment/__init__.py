"""From hot-spot stress to a verdict: damage at every toe point, and all that stands beside it."""

from fe_hotspot.assessment.result import Assessment
from fe_hotspot.assessment.run import assess

__all__ = ["Assessment", "assess"]
