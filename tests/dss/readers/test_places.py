"""Points as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headpond.dss.readers.places import read_places

NORTH, EAST = 19 + 33 / 60 + 36 / 3600, 73 + 51 / 60 + 18 / 3600


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        ("73.855,19.56", (1, 1)),
        ("(73.855, -19.56)", (1, -1)),
        ("\u221273.855 19.56", (-1, 1)),
        ("73,855; 19,56", (1, 1)),
        ("19,56 N 73,855 W", (-1, 1)),
        ("19.56N 73.855W", (-1, 1)),
        ("19.56° S, 73.855° E", (1, -1)),
        ("73.855°, 19.56°", (1, 1)),
        ("S19.56 W73.855", (-1, -1)),
        ("19°33'36\"N 73°51'18\"E", (1, 1)),
        ("19º33\u203236\u2033S, 73º51\u203218\u2033W", (-1, -1)),
        ("19°33'36,0''N 73°51'18,0''E", (1, 1)),
        ("73°51'18\"E 19°33'36\"S", (1, -1)),
        ("-73°51'18\" -19°33'36\"", (-1, -1)),
        ("N 19° 33.6' E 073° 51.3'", (1, 1)),
        ("19 33 36 n, 73 51 18 w", (-1, 1)),
        ("19:33:36N 73:51:18E", (1, 1)),
        ("73:51:18,19:33:36", (1, 1)),
        ("19d33m36sS,73d51m18sE", (1, -1)),
        ("73d51m18s 19d33m36s", (1, 1)),
    ],
)
def test_written_forms(text, signs):
    assert read_places(text) == [pytest.approx((signs[0] * EAST, signs[1] * NORTH))]


def test_a_sign_belongs_to_the_whole_angle_and_lines_have_several_points():
    assert read_places("-0°30' 10°") == [(-0.5, 10)]
    assert read_places("1N 2E; 3S 4W") == [(2, 1), (-4, -3)]
    assert read_places("379889,2163084,3.8e5,2163000") == [(379889, 2163084), (380000, 2163000)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("19N 73N", "one of N and S"),
        ("19.5N 73.8", "for each of its numbers"),
        ("19.5S -73.8W", "both a sign and W"),
        ("19°61'N 73°E", "60 or more"),
        ("19.5°30'N 73°E", "not degrees, minutes and seconds"),
        ('19°30"N 73°E', "out of order"),
        ("193336N 735118E", "too many"),
        ("19N 73O", "cannot be read"),
        ("nan,1", "cannot be read"),
        ("", "cannot be read"),
        ("1,2,3", "has 3 numbers"),
    ],
)
def test_doubtful_forms_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read_places(text)


@given(st.integers(-179 * 3600, 179 * 3600), st.integers(-89 * 3600, 89 * 3600), st.booleans())
def test_any_place_reads_back(east_s, north_s, latitude_first):
    def written(seconds, sides):
        whole = abs(seconds)
        return f"{whole // 3600}°{whole // 60 % 60:02}'{whole % 60:02}\"{sides[seconds < 0]}"

    parts = [written(east_s, "EW"), written(north_s, "NS")][:: -1 if latitude_first else 1]
    assert read_places(" ".join(parts)) == [pytest.approx((east_s / 3600, north_s / 3600))]
