import pytest

from betawidgets.dashboards.learn import LESSONS
from betawidgets.serving.notebooks import NOTEBOOKS

CLASSES = [lesson for _, lesson in LESSONS.values()]


def reply(exercise, value):
    problem = exercise.problem
    exercise.answer.text = f"{value * (100 if problem.percent else 1):.{problem.decimals}f}"
    exercise.check()
    return exercise.verdict.value.striptags()


@pytest.mark.parametrize("build", CLASSES)
def test_each_exercise_accepts_its_answer_and_explains_each_slip(build):
    lesson = build()
    assert 2 <= len(lesson.posed) <= 3
    for seed in range(40):
        lesson.seed.value = seed
        for exercise in lesson.posed:
            assert reply(exercise, exercise.problem.answer) == "Right."
            assert exercise.problem.slips
            for value, explanation in exercise.problem.slips:
                assert reply(exercise, value) == f"Not quite. {explanation}"


@pytest.mark.parametrize("build", CLASSES)
def test_the_seed_decides_the_problems(build):
    def questions(seed):
        return tuple(problem.question for problem in build.problem_set(seed))

    assert questions(7) == questions(7)
    assert len(set(map(questions, range(10)))) >= 9


@pytest.mark.parametrize("build", CLASSES)
def test_the_guess_gets_a_reply_and_the_notebook_exists(build):
    lesson = build()
    lesson.guess.value = lesson.right_guess
    assert lesson._reply.value.striptags().startswith("Yes.")
    assert build.__name__ in (NOTEBOOKS / "lessons" / f"{build.notebook}.ipynb").read_text("utf-8")
