"""What a profile that rests on H/V assumes, in sentences."""

from collections.abc import Iterator

from tui_sesame.inversion.hv_fit.spaces import vp_is_free
from tui_sesame.inversion.hv_fit.target import HVTarget
from tui_sesame.inversion.result import InversionResult


def hv_assumptions(result: InversionResult) -> Iterator[str]:
    """A sentence each on the known values, the layers, and the curve."""
    settings, counts = result.settings, [len(profile.vs_m_s) for profile in result.profiles]
    if settings.bedrock_depth_m is not None:
        yield f"The bedrock is known to lie at {settings.bedrock_depth_m:g} m, and causes the peak."
    if settings.top_vs_m_s is not None:
        yield f"The top layer is known to have a Vs of {settings.top_vs_m_s:g} m/s."
    layers = f"{min(counts)} to {max(counts)}" if min(counts) < max(counts) else counts[0]
    if not result.ranges_proposed:
        yield f"{layers} flat layers, within the given ranges."
    else:
        order = "increases with depth" if settings.increasing_vs else "tends to rise with depth"
        yield f"{layers} flat layers, with the bedrock. Vs {order}."
    vp = "is given" if settings.vp == "given" else "follows from Vs and the water table"
    density = "is given" if settings.density == "given" else "rises with Vs, at a fitted rate"
    yield f"Vp {'is unknown in each layer' if vp_is_free(settings) else vp}; density {density}."
    for target, _ in result.fits:
        if isinstance(target, HVTarget):
            low_hz, high_hz = target.frequency_hz[[0, -1]]
            yield (
                f"H/V from {low_hz:.3g} to {high_hz:.3g} Hz is taken as that of a diffuse field, "
                f"with {100 * target.damping_ratio:.1f} % damping in the model shown. This total "
                "H/V adds both horizontals, so it is about 1.4 times the usual curve."
            )
