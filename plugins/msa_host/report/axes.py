"""Times as a listener reads them, and the ticks of a time axis."""

TICK_STEPS = (0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)


def clock(seconds: float, decimals: int = 0) -> str:
    """m:ss, or h:mm:ss from an hour on."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{rest:0{2 + bool(decimals) + decimals}.{decimals}f}"
    return f"{hours}:{minutes:02}:{tail}" if hours else f"{minutes}:{tail}"


def time_ticks(span: float, most: int) -> list[tuple[float, str]]:
    """Round times from 0, as shares of `span`, with their texts."""
    step = next((step for step in TICK_STEPS if span / step <= most), span / most)
    times = (index * step for index in range(most + 1))
    return [(time / span, clock(time, int(step < 1))) for time in times if time < 0.98 * span]


def ticks_html(ticks: list[tuple[float, str]], side: str) -> str:
    return "".join(f'<span style="{side}:{share:.2%}">{text}</span>' for share, text in ticks)
