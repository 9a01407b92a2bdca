"""Clock comparisons and bench tables are read as tolerantly as field books."""

import pytest
from pytest import approx

import planner
from planner import PlannerError, PlannerWarning

# Six seconds in two days, by construction.
ROWS = "2020-04-03 12:00:00,1\n2020-04-05 12:00:00,7\n"
TABLE = "time,correction\n" + ROWS
SAME = {
    "titles": "Chronometer log\nVoyage: Cádiz to Tenerife\nmethod: rate\n" + TABLE,
    "no colon": "Method rate\n" + TABLE,
    "setting below": TABLE + "method: rate\n",
    "spanish": "método;rate\nFecha;Hora;Corrección\n3.4.2020;12:00;1,0\n5.4.2020;12:00;7,0\n",
    "units": "method: rate\nUTC,clock_correction_s\n" + ROWS,
    "order in the header": "method: rate\nDate (dd/mm/yyyy),Time,Correction (s)\n"
    "03/04/2020,12:00,1\n05/04/2020,12:00,7\n",
    "date as a setting": "method: rate\ndate: 2020-04-03\ntime,correction\n06:00,1\n14:00,2\n",
}


@pytest.mark.filterwarnings("ignore:.*taken as a title")
@pytest.mark.parametrize("form", SAME)
def test_the_same_rate(reduce_text, form):
    assert reduce_text(SAME[form]).solution["clock_rate_s_per_day"] == approx(3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("method: rote\n" + TABLE, "line 1, method"),
        ("method: rate\nclock rat: 3\n" + TABLE, "Did you mean clock rate"),
        ("method: rate\ntime,correction,correction\n2020-04-03 12:00,1,2\n", "given twice"),
        ("method: rate\ntime,correction,clock rate\n2020-04-03 12:00,1,2\n", "cannot vary"),
        ("method: rate\ntime,correction,sec\n2020-04-03 12:00,1,2\n", "part of another"),
        ("method: rate\ntime,correction\n2020-04-03 23:00,1\n01:00,2\n", "line 4.*needs its date"),
        (
            "method: rate\ntime,correction\n2020-03-28 12:00+01:00,1\n2020-03-30 12:00+02:00,7\n",
            "line 4.*offset changes",
        ),
    ],
)
def test_faults(reduce_text, text, cause):
    with pytest.raises(PlannerError, match=cause):
        reduce_text(text)


def test_a_bench_table_with_a_title_and_an_extra_column(tmp_path):
    """Faces 180°00′10″ apart make a collimation of 5″."""
    path = tmp_path / "bench.csv"
    path.write_text("Workshop\nTuesday morning\nFL,FR,checked\n10 00 00,190 00 10,yes\n")
    with pytest.warns(PlannerWarning, match='"checked" is not used'):
        result = planner.calibrate("collimation", path)
    assert result.solution["collimation_arcsec"] == approx(5)
