"""Audio summaries (Peeters and Rodet, section 5): whole bars chosen from a known structure."""

from msa_core.summary.choosing import BANKS, Settings, summarise

__all__ = ["BANKS", "Settings", "summarise"]
