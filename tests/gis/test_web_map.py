import pytest

from headpond.gis.web_map import ground_resolution_m


def test_a_pixel_halves_with_each_zoom_and_by_sixty_degrees():
    """At zoom 0, one tile of 256 pixels spans the equator's 40,075 km."""
    assert ground_resolution_m(0, 0) == pytest.approx(156_543.03)
    assert ground_resolution_m(60, 10) == pytest.approx(156_543.03 / 2**11)
