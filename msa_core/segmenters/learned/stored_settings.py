"""How a model wants its features made and its logits read. See `Part.settings` to add one."""

from dataclasses import dataclass

NEVER = 1e3  # a cost that is never paid


@dataclass(frozen=True)
class FeatureSettings:
    """The networks learnt from features made so, and fit no others."""

    slips: bool = True  # in free playing, a repeat may gain or lose a beat
    longest_whole: int = 1600  # beats of a piece in which each is compared with all others
    keeps_one_tempo: bool = False  # count as `Features.pulse` does where the tempo holds
    low_bass: bool = True  # hear the bass in the "low" bank, and not in "pitch"
    any_key: bool = True  # match a repeat in any key, and not just within three semitones
    tells_songs: bool = True  # or else all music is named as a song


@dataclass(frozen=True)
class DecoderSettings:
    """The rules on top of the networks. Gains, costs and biases are in logits."""

    # Boundaries
    bias: float = 4 / 3  # their logits are low, because one boundary spreads over some beats
    fewest_share: float = 0.9  # of the expected number, however unsure each one is
    prior_weight: float = 0.35  # of the prior on a section's length
    detail_by_count: bool = True  # `detail` scales the number of sections, or else moves the bias
    off_bar_cost: float = 0.0  # off the bar lines of a steady beat
    soundless_share: float = 0.5  # a song is also heard without its sound, which counts so much
    stark_gain: float = 4.0  # at a stark change of timbre
    loop_cost: float = 20.0  # inside an exact loop
    name_change_gain: float = 1.5  # in a song, where the networks' names change
    sung_bias: float = -1.25  # anywhere in a song
    least_chance: float = 0.0  # that the review must give a boundary, for it to stay

    # Phrases
    cuts_phrases: bool = True  # or else the sections are as short as phrases, and stay whole
    phrase_gain: float = 3.0
    overlong_cost: float = 0.6  # of each beat by which a phrase is longer than five bars

    # The chance above which sections are linked. In songs it pays to link below an even one.
    link_in_song: float = 0.35
    link_in_other: float = 0.5

    # Names
    one_name_a_part: bool = True  # or else each section is named by itself
    departure_cost: float = NEVER  # of another name than the part's, which then splits the part
    ngram_weight: float = 0.15
    framewise_share: float = 0.55  # of the boundary networks' names, beside the perceptron's
    pre_chorus_bias: float = 0.7  # so rare a name would seldom win even where it is right
    # A produced recording's chorus is its fullest part, which rendered MIDI hardly shows.
    sung_fullness_gain: float = 0.0
    unsung_fullness_gain: float = 0.0
    end_share: float = 0.1  # of a piece, in which a section may be an intro or outro by itself
    thinner_by: float = 0.0  # than the fullest of its part must it then be, where nobody sings

    trusts_genre: bool = False  # what sounds like popular music is a song, however uneven its beat
    names_classical_form: bool = False
    cuts_classical_form: bool = False  # or else the sections of a movement are the networks' own
