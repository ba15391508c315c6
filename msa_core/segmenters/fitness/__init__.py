"""The method of Paulus and Klapuri: the description of a piece that best fits its sound.

"Music structure analysis using a probabilistic fitness measure and a greedy search algorithm",
IEEE TASLP, 2009, whose sections and equations the modules cite, and their MIREX 2009 paper.
"""

from msa_core.segmenters.fitness.method import segment
from msa_core.segmenters.fitness.settings import PRESETS, Settings

__all__ = ["PRESETS", "Settings", "segment"]
