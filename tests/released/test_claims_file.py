"""files/claims-v1.csv is the claims.csv that release 0.1 wrote."""

from pathlib import Path

import pandas as pd

from conn_book.chapter.claims_file import COLUMNS, read_claims, write_claims

RELEASED = Path(__file__).parent / "files" / "claims-v1.csv"


def test_the_released_claims_open_with_their_verdicts_and_no_interval():
    claims = read_claims(RELEASED)
    written = pd.read_csv(RELEASED)
    assert list(claims) == COLUMNS and len(claims) == 210
    assert list(claims.verdict) == list(written.verdict)
    pd.testing.assert_series_equal(claims.measured, written.measured)
    assert claims[["low", "high"]].isna().all(axis=None)


def test_they_survive_being_written_in_the_present_format(tmp_path):
    claims = read_claims(RELEASED)
    write_claims(claims.to_dict("records"), tmp_path)
    pd.testing.assert_frame_equal(read_claims(tmp_path / "claims.csv"), claims)
