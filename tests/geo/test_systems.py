import pytest

from tui_sesame.geo import systems
from tui_sesame.geo.position import Position

# On a central meridian, northing is 0.9996 times the meridian arc: 4 984 944.378 m up to 45°.
ON_MERIDIAN = Position(500_000, 0.9996 * 4_984_944.378)


def test_utm_agrees_with_the_meridian_arc():
    degrees = systems.to_degrees(ON_MERIDIAN, systems.system_name("UTM 33N"))
    assert (degrees.x, degrees.y) == pytest.approx((15, 45), abs=1e-8)
    metres = systems.to_grid(Position(15, -45, geographic=True), systems.system_name("33 south"))
    assert (metres.x, metres.y) == pytest.approx((500_000, 10_000_000 - ON_MERIDIAN.y), abs=1e-3)


def test_a_grid_in_feet_is_given_metres():
    """California zone 3 has its origin, 36.5° N 120.5° W, at 2000 km east and 500 km north."""
    degrees = systems.to_degrees(Position(2_000_000, 500_000), "EPSG:2227")
    assert (degrees.x, degrees.y) == pytest.approx((-120.5, 36.5), abs=3e-5)


@pytest.mark.parametrize(
    "text", ["33", "61N", "EPSG:999999", "EPSG:4230", "32600", "3052", "Lambert"]
)
def test_an_unusable_system_is_refused(text):
    with pytest.raises(ValueError, match=r"Give|Check"):
        systems.system_name(text)


def test_web_mercator_is_not_true_to_scale():
    assert systems.is_true_to_scale(ON_MERIDIAN, "EPSG:32633")
    assert not systems.is_true_to_scale(ON_MERIDIAN, "EPSG:3857")


@pytest.mark.parametrize(
    ("system", "position", "is_true"),
    [
        ("EPSG:31251", Position(0, 230_000), True),
        ("EPSG:3031", Position(0, 2_082_760), True),
        ("EPSG:5514", Position(-743_000, -1_043_000), True),
        ("EPSG:5513", Position(1_043_000, 743_000), False),
        ("EPSG:2053", Position(80_000, 2_850_000), False),
    ],
    ids=["from Ferro", "polar", "Krovak east and north", "Krovak south and west", "Lo29"],
)
def test_a_grid_is_a_plan_only_if_it_counts_east_and_north(system, position, is_true):
    assert systems.is_in_area(position, system)
    assert systems.is_true_to_scale(position, system) == is_true


@pytest.mark.parametrize(("east_m", "north_m"), [(500_000, 44_000_000), (5e8, 4_400_000)])
def test_metres_beyond_the_earth_are_no_place(east_m, north_m):
    assert systems.to_degrees(Position(east_m, north_m), "EPSG:32633") is None
