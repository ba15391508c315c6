"""The default segmenter: small networks over cues of change and repetition at every beat.

views -> cues -> odds of a boundary -> outline -> pairs -> grouping -> roles and names
"""

from msa_core.segmenters.learned.method import segment
from msa_core.segmenters.learned.settings import Settings

__all__ = ["Settings", "segment"]
