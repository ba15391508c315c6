"""The form of a classical movement, read from the top down on frames.

likeness, texture, melody -> cues -> repeats -> a reading for each kind -> method -> sections
"""
