"""Section names (Paulus and Klapuri, section II-H). Only the standard library is imported here."""

from msa_core.naming.vocabulary import OTHER, PART_NAMES, VOCABULARY, standard_name

__all__ = ["OTHER", "PART_NAMES", "VOCABULARY", "standard_name"]
