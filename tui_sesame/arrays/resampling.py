"""How far an array's records can be decimated."""

from tui_sesame.signals.decimation import USABLE_SHARE_OF_NYQUIST
from tui_sesame.signals.frequencies import parse_spacing


def decimation_for(spacing: str, rate_hz: float) -> int:
    """The greatest factor that keeps the frequencies of `spacing`."""
    numbers = parse_spacing(spacing).numbers
    return max(int(USABLE_SHARE_OF_NYQUIST * rate_hz / 2 / numbers[1]), 1) if numbers else 1
