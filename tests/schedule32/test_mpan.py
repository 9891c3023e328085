import pytest
from hypothesis import given
from hypothesis import strategies as st

from schedule32.errors import InputError
from schedule32.mpan import Mpan, check_digit, parse_meter, parse_mpan
from tests.support.tables import mistyped, mpan

# 2×3 + 2×5 + 1×19 = 35, and 35 mod 11 is 2.
CORE = "2200010000002"


def test_the_check_digit_is_the_weighted_sum_modulo_eleven_then_ten():
    assert check_digit(CORE[:12]) == 2
    assert check_digit("150000000000") == 6  # 3 + 25 = 28
    assert check_digit("240100000000") == 6  # 6 + 20 + 13 = 39
    assert check_digit("101000000000") == 0  # 3 + 7 = 10, which has no digit of its own


@pytest.mark.parametrize(
    ("text", "llfc"),
    [
        (CORE, ""),
        (" 22 0001 0000 002 ", ""),
        ("22-0001–0000-002", ""),
        (f"s{CORE}", ""),
        (f"S 00 845 n12 / {CORE}", "N12"),
        (f"000845001{CORE}", "001"),
    ],
)
def test_an_mpan_is_read_as_a_bill_prints_it(text, llfc):
    assert parse_mpan(text) == Mpan(CORE, llfc)


@given(st.integers(0, 10**10 - 1), st.integers(10, 99))
def test_any_distributor_s_mpan_passes_only_with_its_own_check_digit(number, distributor):
    core = mpan(number, distributor)
    assert parse_mpan(core).distributor_id == distributor
    with pytest.raises(InputError, match="check digit"):
        parse_mpan(mistyped(core))


@pytest.mark.parametrize("text", ["2.20001E+12", "2,20001e12", "2E+12"])
def test_an_mpan_rounded_by_a_spreadsheet_is_named_as_such(text):
    with pytest.raises(InputError, match="spreadsheet has rounded"):
        parse_mpan(text)


@pytest.mark.parametrize("text", ["", CORE[:-1], f"{CORE}0", "22000100000O2", "٢" * 13, "1234"])
def test_anything_else_is_told_what_an_mpan_looks_like(text):
    with pytest.raises(InputError, match="13 digits"):
        parse_mpan(text)


def test_a_meter_is_an_mpan_or_a_four_digit_msid():
    assert [parse_meter(text) for text in (" 0042", f"S {CORE}")] == ["0042", CORE]
