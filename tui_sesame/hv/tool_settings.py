"""Settings of the tools that look further into one site."""

from dataclasses import dataclass

from tui_sesame.parameters import Settings, declare

ROTATION = "Rotation"


# fmt: off
@dataclass(frozen=True, kw_only=True)
class ToolSettings(Settings):
    azimuth_step_deg: float = declare(
        "number", 5.0, "Azimuth step",
        "Between the directions that are computed, from 0 up to 180 degrees.",
        ROTATION, unit="°", at_least=0.5, at_most=90)
# fmt: on
