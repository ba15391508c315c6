"""Annotations as lines of text: lab, Audacity labels, CSV, event lists and host output."""
