"""Studies as a notebook or a page calls them."""

import json
import threading

import pandas as pd
import pytest
from matplotlib.figure import Figure

import fcloc
from fcloc.core.case.case import on_given_basis
from fcloc.core.case.design import design_notice
from fcloc.core.choices import Side
from fcloc.solver.studies import executors
from fcloc.solver.studies.row_solver import RowResult
from helpers import DATA, wall

CUBE = {"block": "150x150x150", "plate": "50x50", "concrete": {"fc": 30}}
DESIGN = fcloc.Case(**CUBE, model={"basis": "design"})


def test_a_case_a_dict_and_a_file_give_the_same_rows_and_defaults_follow(tmp_path):
    path, vary = tmp_path / "case.json", {"concrete.fc": pd.Series([20, 50])}
    path.write_text(json.dumps(CUBE))
    first, *others = (fcloc.sweep(source, vary=vary) for source in (fcloc.Case(**CUBE), CUBE, path))
    assert [other.rows for other in others] == [first.rows] * 2
    assert first.study.case_at(0).concrete.fct == pytest.approx(0.3 * 20 ** (2 / 3))  # EN 1992-1-1, table 3.1
    assert len(fcloc.sweep(DATA / "format-1" / "result.json", vary={"R": [4]})) == 1


def test_keywords_take_the_place_of_the_file_s_keys():
    study = CUBE | {"vary": {"R": [2], "h/b": [1]}, "study": {"gap": 1}}
    result = fcloc.audit(study, vary={"h_over_b": [2, 3]}, quick=True, formulas="morsch")
    assert [(row["R"], row["h_over_b"], row["bounds"]) for row in result.rows] == [(2, 2, "quick"), (2, 3, "quick")]
    with pytest.raises(fcloc.InputError, match="Keep one"):
        fcloc.sweep(study, quick=True, gap=3)
    with pytest.raises(fcloc.InputError, match="vary="):
        fcloc.sweep(CUBE, {"R": [2]})


def test_a_sweep_on_the_design_basis_has_the_single_brackets_and_says_what_they_are():
    result = fcloc.sweep(DESIGN, vary={"chi": [0.05, 0.1], "concrete.fc": [30, 60]})
    for number, row in enumerate(result.rows):
        single = fcloc.bracket(result.study.case_at(number), quick=True)
        assert (row["lower"], row["upper"], row["criterion"]) == pytest.approx((*single.ends, "envelope"))
    assert result.to_dict()["notice"] == result["notice"][0] == design_notice(0)
    assert design_notice(0) in " ".join(result.summary().split()) and design_notice(0) in result._repr_html_()


def test_an_audit_leaves_the_design_basis_and_says_so():
    design, given = (fcloc.audit(case, vary={"R": [4]}, quick=True) for case in (DESIGN, on_given_basis(DESIGN)))
    assert design.rows == given.rows and design.study.case_at(0).model == on_given_basis(DESIGN).model
    (warning,) = set(design.warnings) - set(given.warnings)
    assert 'on the "given" basis' in warning


def test_a_cancelled_study_keeps_its_finished_rows_and_resumes(monkeypatch, tmp_path):
    stop, seen, solved, out = threading.Event(), [], [], tmp_path / "out.csv"

    def solve_row(task, cancel):
        solved.append(round(task.case.area_ratio))
        if solved == [3, 4]:
            threading.Thread(target=stop.set).start()
            assert cancel.wait(30)
        return RowResult({Side.LOWER: task.known[1] / 1.005}, "gap reached")

    monkeypatch.setattr(executors, "solve_row", solve_row)
    uppers = fcloc.sweep(wall(state="plane-strain"), vary={"R": [3, 4]})["upper_ratio"]
    formulas = {"mine": lambda R: 0.998 * uppers[round(R) - 3]}  # inside each bracket, so that it is refined
    options = {"vary": {"R": [3, 4]}, "gap": 1, "workers": 1, "on_row": seen.append, "formulas": formulas}
    result = fcloc.audit(wall(state="plane-strain"), out, cancel=stop, **options)
    assert (result["status"].tolist(), seen) == (["ok", "cancelled"], result.rows[:1])
    assert "cancelled with 1 of 2" in result.warnings[0] and result.verdicts("mine")[1] == "no bracket"
    assert len(pd.read_csv(out)) == 1
    result.save(out)
    assert fcloc.audit(wall(state="plane-strain"), out, **options).rows == seen[1:]
    assert solved == [3, 4, 4]


def test_a_quick_study_that_is_cancelled_at_once_writes_nothing(tmp_path):
    (stop := threading.Event()).set()
    result = fcloc.sweep(CUBE, tmp_path / "out.csv", vary={"R": [2, 4]}, cancel=stop)
    assert "2 cancelled" in result.summary() and not any(tmp_path.iterdir())


@pytest.mark.parametrize("run", [fcloc.sweep, fcloc.audit])
def test_a_result_shows_itself_briefly_and_draws_on_the_axes_given(run):
    result = run(CUBE, vary={"R": range(2, 40)}, quick=True, formulas={"<b>": "2"})
    assert len(repr(result)) < 120 and str(result) == result.summary()
    assert "&lt;b&gt;" in result._repr_html_() and result._repr_html_().count("<tr") < 15
    left, right = Figure().subplots(1, 2)
    assert result.plot(ax=right) is right and right.has_data() and not left.has_data()
    assert "Quick bounds" in " ".join(right.get_title().split()) and not right.figure.legends
    with pytest.raises(fcloc.InputError, match="ax: this figure has 2 panels"):
        run(CUBE, vary={"R": [2, 4], "h_over_b": [1, 2]}, quick=True, formulas="morsch").plot(kind="band", ax=left)
