"""What the headline and the warnings of a bracket say."""

from dataclasses import replace

import pytest

import fcloc
from fcloc.core.checking.verdict import Verdict
from fcloc.core.choices import Side
from fcloc.core.reading.formatting import percent
from fcloc.core.results.bracket import Effort, Method
from fcloc.solver.refinement import advice, workers
from fcloc.text.alerts import code_check_alerts, criteria_alerts
from fcloc.text.numbers import cell
from helpers import EXAMPLES, MESHES, case, run, wall


def row(result, name):
    return next(line for line in result.summary().splitlines() if line.startswith(name))


def bounded(subject, lower, upper):
    """A bracket with these made-up loads in kN."""
    ends = {"lower": lower, "upper": upper}
    methods = [
        Method(kind, kind, 1000 * load / subject.loaded_area, load, {})
        for kind, load in ends.items()
        if load is not None
    ]
    return fcloc.Bracket(subject, tuple(methods))


def test_the_middle_is_off_by_at_most_half_the_gap():
    """Between 2 and 3 fc, the middle is 2.5 fc and 20 % from each."""
    result = bounded(case(), 150, 225)
    assert "2.5 fc" in row(result, "Middle") and "at most 20 %" in row(result, "Middle")
    middle = result.to_dict()["middle"]
    assert [middle["stress"] * (1 + sign * middle["error"]) for sign in (-1, 1)] == pytest.approx(result.ends)
    assert "Estimate" not in result.summary()


def test_no_middle_is_shown_over_a_gap_of_50_percent():
    assert "Middle" in bounded(case(), 150, 225).summary()
    wide = bounded(case(), 150, 226)
    assert "Middle" not in wide.summary() + wide._repr_html_() + fcloc.codes(wide).summary()
    assert wide.to_dict()["middle"]["load"] == pytest.approx(188)


def test_numbers_have_plain_digits():
    assert [percent(share) for share in (11.84, 0.01234, 0.0, 1e5)] == ["1180 %", "1.23 %", "0 %", "10000000 %"]
    assert [cell(value) for value in (5e-5, 1.23456e10, 2.0, 1e-12)] == ["0.00005", "12350000000", "2", "1e-12"]


def test_eq_1_is_marked_where_it_lies_outside(refined_cube):
    assert "outside" not in row(fcloc.bracket(case(), quick=True), "Eq. (1)")
    tall = fcloc.bracket(case("150x150x600", "140x140"), quick=True)
    assert "above the upper bound" in row(tall, "Eq. (1)")
    strip = fcloc.bracket(case("150x1500x150", "50x1500", state="plane-strain"), gap=5, time_limit=300)
    assert "below the lower bound" in row(strip, "Eq. (1)")  # 1.927 fc against 2.58


def test_eq_1_is_not_compared_with_the_bounds_of_another_model():
    line = row(fcloc.bracket(case(basis="design"), quick=True), "Eq. (1)")
    assert "another model" in line and "outside" not in line


def test_text_figure_json_and_certificate_name_the_criterion_and_the_kind_of_bounds(refined_cube, tmp_path):
    for result, kind in ((fcloc.bracket(case(), quick=True), "quick"), (refined_cube, "refined")):
        result.save_certificate(tmp_path / "cube.npz")
        for document in (result.to_dict(), run("verify", tmp_path / "cube.npz", "--json").json):
            assert (document["criterion"], document["bounds"]) == ("paraboloid", kind)
        for text in (result.summary(), result.plot().get_suptitle(), result._repr_html_()):
            assert "paraboloid" in text and f"{kind} bounds" in text


def test_a_refused_field_is_not_reported_as_the_time_limit(monkeypatch, refined_cube):
    honest = workers.WorkerPool.wait

    def refusing(self):
        job, attempt = honest(self)
        if job.body.side is Side.UPPER:
            return job, attempt
        if len(job.body.mesh) > 100:
            raise workers.Stop("time limit")
        return job, replace(attempt, verdict=Verdict(None, reason="it fails on yield"))

    monkeypatch.setattr(workers.WorkerPool, "wait", refusing)
    result = fcloc.bracket(wall(state="plane-strain"), time_limit=300)
    assert result.stop_reason == "stress field refused"
    assert "as it fails on yield" in result.warnings[-1] and "--backend" in result.warnings[-1]


@pytest.mark.parametrize(
    ("subject", "reason", "target", "refusals", "words"),
    [
        (case(), "time limit", 1.0, {}, "Try --time-limit 600"),  # twice 60 s × 1.84^(1/0.38)
        (case(), "time limit", 0.01, {}, "but slowly"),
        (case(), "mesh limit", 0.01, {}, "more time will not help"),
        (case(), "solver failure (status -9)", 0.01, {}, "memory"),
        (case(concrete={"fc": 30, "fct": 0}), "stress field refused", 0.01, {Side.LOWER: "why"}, "fct = 0.03 MPa"),
        (case(concrete={"fc": 30, "nu_t": 0}), "stress field refused", 0.01, {Side.LOWER: "why"}, "with nu_t = 1"),
        (case(basis="design"), "stress field refused", 0.01, {Side.LOWER: "why"}, "horizontal steel"),
        (case(basis="design", steel=MESHES), "stress field refused", 0.01, {Side.LOWER: "why"}, "--fctd 1kPa"),
        (case(basis="design", fctd="1 kPa"), "stress field refused", 0.01, {Side.LOWER: "why"}, "other --backend"),
        (case(basis="design"), "no progress", 0.01, {}, "more time will not help. Try a trace of tension"),
        (case("150x150", "50", steel=MESHES | {"ratio_y": 0}), "time limit", 0.01, {}, "not axisymmetric"),
    ],
)
def test_a_wide_bracket_gives_the_next_thing_to_try(subject, reason, target, refusals, words):
    result = replace(fcloc.bracket(subject, quick=True), stop_reason=reason, effort=Effort(solves=2))
    assert words in advice.unconverged_warning(result, target, 60, refusals)


def test_on_the_design_basis_a_bound_is_a_multiple_of_fcd():
    # A plain block without tension on a smooth base carries its uniaxial strength, 0.85·30/1.5 = 17 MPa.
    stress, _, ratio, name = row(fcloc.bracket(case(basis="design"), quick=True), "Lower bound").split()[2:6]
    assert (float(stress), float(ratio), name) == (pytest.approx(17, rel=1e-4), pytest.approx(1, rel=1e-4), "fcd")


def test_a_quick_answer_says_how_to_narrow_it_in_the_shell_and_in_python():
    loaded = fcloc.Case("150x150x150", "50x50", {"fc": 30}, reinforcement=MESHES, load={"force": 350})
    for result in (fcloc.bracket(loaded, quick=True), fcloc.reinforce(loaded, quick=True)):
        assert "leave out --quick, or quick=True in Python" in str(result)
    assert "give --gap 10, or gap=10 in Python" in str(fcloc.codes(loaded))


def loaded(force, **tables):
    return fcloc.Case.from_dict(case().to_dict() | {"load": {"force": force}} | tables)


def first_words(text):
    return " ".join(text.split("\n\n")[0].split())


@pytest.mark.parametrize(
    ("subject", "lower", "upper", "heading"),
    [
        (case(), 100, 150, None),
        (case(), 100, 1280, "The bounds are far apart: the upper is 12.8 times the lower."),
        (case(), 100, None, "There is no upper bound, so the collapse load is not known."),
        (case(), 0, 100, "The lower bound is 0, so the collapse load is not known."),
        (loaded(100), 100, 900, None),  # wide bounds that decide the force
        (loaded(901), 100, 900, None),
        (loaded(101), 100, 102, "The bounds do not decide whether the model carries 101 kN."),
    ],
)
def test_bounds_that_support_no_conclusion_say_so_first(subject, lower, upper, heading):
    result = bounded(subject, lower, upper)
    if heading is None:
        assert result.summary().startswith("Block") and result.to_dict()["alerts"] == []
        return
    assert first_words(result.summary()).startswith(f"Attention: {heading}")
    assert result._repr_html_().startswith(f"<p><strong>{heading}")
    assert result.to_dict()["alerts"][0].startswith(heading)


def test_the_figures_the_view_and_a_certificate_lead_with_wide_bounds(tmp_path):
    """The cube's closed forms give 1.9120 and 5.4215 fc."""
    result, heading = fcloc.bracket(case(), quick=True), "The bounds are far apart: the upper is 2.84 times the lower."
    assert result.plot().get_suptitle().startswith(heading)
    assert fcloc.codes(result).plot().axes[0].get_title().startswith(heading)
    assert heading in result.view().html.partition("<header>")[2].partition('class="bracket"')[0]
    result.save_certificate(tmp_path / "cube.npz")
    assert fcloc.verify(tmp_path / "cube.npz").summary().startswith(f"Verified.\n\nAttention: {heading}")


@pytest.mark.parametrize("model", [{}, {"criterion": "mohr-coulomb", "base_contact": "rough"}, {"basis": "design"}])
def test_eq_1_leads_with_the_bound_that_it_exceeds(model):
    """It gives 3.03 fc for a plate that covers 87 % of a tall prism, which crushes at 1.48 fc."""
    result = fcloc.functional(case("150x150x600", "140x140", **model))
    for text in (result.summary(), result._repr_html_(), result.to_dict()["alerts"][0]):
        assert "Eq. (1) lies 110 % above the upper bound." in text[:60]


def test_eq_1_inside_its_bracket_has_no_alert():
    assert fcloc.functional(case()).to_dict()["alerts"] == []


def test_criteria_that_disagree_say_so_first():
    def said(subject, *ends):
        brackets = {name: bounded(subject, *loads) for name, loads in zip("ab", ends, strict=True)}
        return " ".join(map(str, criteria_alerts(brackets, "si")))

    assert "carries it under b, and collapses under a" in said(loaded(150), (100, 110), (200, 210))
    assert "at most 110 kN under a, and at least 200 kN under b" in said(case(), (100, 110), (200, 210))
    assert said(case(), (100, 110), (105, 120)) == ""
    flags = ("bracket", EXAMPLES / "cube.toml", "--quick", "--criterion", "all", "--force", "200")
    assert first_words(run(*flags).out) == "Attention: " + " Attention: ".join(run(*flags, "--json").json["alerts"])


@pytest.mark.parametrize(
    ("subject", "lower", "upper", "words"),
    [
        (loaded(50), 60, 70, []),
        (loaded(84), 60, 70, []),
        (loaded(50), 40, 60, ["aci318 passes, and the bounds do not decide whether the model carries 50 kN."]),
        (loaded(84), 90, 99, ["aci318 FAILS, although the model carries this force.", "no partial factor"]),
        (loaded(84, model={"basis": "design"}), 90, 99, ["aci318 FAILS, although", "counts all the confinement"]),
        (loaded(50), 40, 45, ["aci318 passes, but the model collapses", "at most 45 kN", "no transverse steel"]),
        (loaded(50, reinforcement=MESHES), 40, 45, ["aci318 passes, but", "steel may be too little"]),
        (loaded(50, concrete={"fc": 30, "nu_c": 0.2}), 40, 45, ["aci318 passes, but", "concrete strength of 6 MPa"]),
        (case(), 40, 45, ["aci318 gives a design load under which the model collapses."]),
    ],
)
def test_a_code_that_disagrees_with_the_bounds_has_an_alert_with_the_cause(subject, lower, upper, words):
    """ACI 318-19, 22.8: 0.65·0.85·30 MPa·2500 mm²·2 = 82.875 kN."""
    alerts = code_check_alerts(fcloc.codes(bounded(subject, lower, upper), formulas="aci318"), "si")
    assert len(alerts) == bool(words)
    assert all(part in str(alerts[0]) for part in words)
