"""An instructor's whole path through the window, the two forms, and a learner who looks for a short cut at home."""

import csv
import shutil

import pytest
from PySide6.QtWidgets import QComboBox

from floorsim.gui.training.assignments.proctor import Proctor
from floorsim.gui.training.authoring import assignment_form
from floorsim.model.clock import SECOND
from floorsim.model.storage.folders import data_folder
from floorsim.model.training.assignments.handin import read_hand_in
from floorsim.model.training.assignments.reading import read_assignment, shipped_assignments
from floorsim.model.training.assignments.tries import seen_in_words
from floorsim.model.training.courses.library import opened_packs
from floorsim.model.training.questions.drills import ROUND
from floorsim.model.training.questions.question import Question
from tests.gui.demonstration.conftest import lab  # noqa: F401
from tests.gui.shell.helpers import answer, click, dialog, items, menu_item, type_into
from tests.gui.shell.test_accessibility import faults
from tests.gui.training.learner import Learner
from tests.gui.training.test_assignments import choose_file, play, send, settle
from tests.model.training.answers import wrong_answer
from tests.model.training.assignments.small import TEXT
from tests.paths import SAMPLES


def open_form(window, name):
    menu_item(window, "Learn", name).trigger()
    return dialog(window)


def give_name(window, name):
    asking = dialog(window)
    type_into(asking.findChild(QComboBox).lineEdit(), name)
    asking.accept()
    return settle(window)


def test_an_instructors_whole_path(qtbot, lab, make_window, tmp_path):  # noqa: F811
    teacher = lab.window
    lab.raise_the_bid()
    click(lab.bar.ask)
    click(dialog(teacher).confirm)
    lab.choose("Save as a lesson")
    type_into(dialog(teacher).title, "Follow the bid")
    type_into(dialog(teacher).goal, "Follow a peg.")
    click(dialog(teacher).confirm)
    lab.name_file(tmp_path / "lesson.floor")

    form = open_form(teacher, "Make an assignment")
    for field, text in ((form.title, "Week 1"), (form.begin, "10:00"), (form.end, "10:01"), (form.seed, "7")):
        type_into(field, text)
    type_into(form.customers.rows[0].numbers["size"], "2k")
    click(form.add_event)
    form.events.rows[0].kind.setCurrentText("A customer adds shares")
    type_into(form.events.rows[0].time, "10:00:20")
    type_into(form.events.rows[0].amount, "500")
    assert faults(form) == []
    click(form.save)
    choose_file(teacher, tmp_path / "week1.floor")
    assert read_assignment(tmp_path / "week1.floor").sitting.par
    form.reject()

    form = open_form(teacher, "Make a course")
    type_into(form.title, "Autumn <desk>")
    for name in ("week1.floor", "lesson.floor"):
        items(form.add.menu())["Your own lesson or assignment…"].trigger()
        choose_file(teacher, tmp_path / name)
    click(form.up)
    items(items(form.add.menu())["Drills"].menu())["Blocks"].trigger()
    form.roster.setPlainText("Ruiz, Ana\n\nBo Li\n")
    assert faults(form) == []
    click(form.save)
    choose_file(teacher, pack := tmp_path / "autumn.course")
    form.reject()

    shutil.move(data_folder(), instructors_data := tmp_path / "instructor")  # the learner has another computer
    window = make_window(size=(1366, 768))
    window.files.take([pack])
    learner = Learner(window)
    contents = learner.panel.pack
    assert [each["Kind"] for each in contents.table.texts()] == ["lesson", "assignment", "drills"]
    click(contents.start)
    give_name(window, "Ana Ruiz")
    learner.onward()
    question = Question(learner.panel.walk.lesson.pages[1])
    learner.answer(question, wrong_answer(question)[0])
    learner.onward()
    learner.press("Back to the course")

    click(contents.start)
    settle(window)
    send(qtbot, window, size="2000", display="500")
    play(window, 1)
    page = settle(window)
    score = page.total.text()
    assert (int(score) > 0, page.hand_in.text()) == (True, "Course")
    click(page.hand_in)

    click(contents.start)
    for _ in range(ROUND):
        if question := learner.panel.walk.drill.question:
            learner.answer(question, question.answer)
        else:
            learner.act(learner.panel.walk.drill.page.solution[0])
            learner.onward()
        learner.onward()
    learner.press("Course")
    done = ["✓ 0/1", f"✓ {score}", "✓ 10/10"]
    assert [each["Done"] for each in contents.table.texts()] == done
    click(contents.hand_in)
    choose_file(window, tmp_path / "ana.handin")
    assert [each["Done"] for each in make_window().show_panel("learn").pack.table.texts()] == done  # it stays

    shutil.rmtree(data_folder())
    shutil.move(instructors_data, data_folder())
    teacher.files.take([tmp_path / "ana.handin"])
    grading = dialog(teacher)
    click(grading.grade)
    settle(teacher)
    assert grading.message.text() == "Graded 1 of 1. Missing: Bo Li."
    answers, worked = grading.table.texts()
    assert answers["Notes"] == "10 of 11 right."
    assert (worked["Score"], worked["Tries"], worked["Day seen"]) == (score, "1", "No")
    with (tmp_path / "grades/course.csv").open(encoding="utf-8-sig") as stream:
        assert list(csv.reader(stream))[1:] == [
            ["Ruiz, Ana", "", "0", score, "100", "Practice"],
            ["Bo Li", "Missing", "", "", "", "Practice"],
        ]
    report = (tmp_path / "grades/class.html").read_text("utf-8")
    assert "Autumn &lt;desk&gt;" in report
    assert "At what price will your p1 stand?" in report


def test_the_form_says_why_an_assignment_cannot_work_and_asks_before_it_is_lost(window):
    form = open_form(window, "Make an assignment")

    def refusal():
        click(form.calibrate)
        return form.message.text()

    assert refusal() == "Title is missing."
    type_into(form.title, "Week 2")
    customer = form.customers.rows[0]
    type_into(customer.numbers["limit"], "145")
    assert refusal() == 'The order of pension: Give "limit" or "leeway", not both.'
    customer.numbers["leeway"].clear()
    assert "A limit of 145.00 cannot work: the stock is near" in refusal()
    customer.numbers["limit"].clear()
    click(form.add_event)
    assert "its time is missing" in refusal()
    type_into(form.events.rows[0].time, "10:05")
    type_into(form.events.rows[0].words, "bank")
    assert refusal() == 'The event at 10:05: "bank" has no order at 10:05:00, and so cannot call.'
    form.reject()
    assert form.isVisible()


def test_the_form_keeps_all_of_a_shipped_assignment_and_calibrates(window, tmp_path, monkeypatch):
    monkeypatch.setattr(assignment_form, "_CALIBRATION_DAYS", 2)
    form = open_form(window, "Make an assignment")
    for shipped in shipped_assignments():
        form.load(shipped)
        again = form.assignment()
        assert again._replace(sitting=shipped.sitting, script=()) == shipped._replace(script=()), shipped.title
        assert (again.orders, again.sitting) == (shipped.orders, shipped.sitting._replace(par=None))
        assert {line.time for line in again.script} == {line.time for line in shipped.script}
    (tmp_path / "a.floor").write_text(TEXT.replace("10:01 until=10:04", "10:00 until=10:01"))
    click(form.open_file)
    choose_file(window, tmp_path / "a.floor")
    click(form.calibrate)
    settle(window)
    assert "Over 2 days the best order left to itself averages" in form.message.text()


def test_a_damaged_pack_is_named_and_a_pack_can_be_removed(window, tmp_path):
    (tmp_path / "torn.course").write_text((SAMPLES / "course-1.course").read_text()[:-5])
    window.files.take([tmp_path / "torn.course"])
    assert "cut short" in dialog(window).informativeText()
    answer(window, "OK")
    window.files.take([SAMPLES / "course-1.course"])
    panel = window.panel("learn")
    click(panel.pack.remove)
    answer(window, "Remove")
    assert (opened_packs(), panel.contents.isVisible(), panel.courses.isVisible()) == (([], []), True, False)


class Home:
    """A learner at home, with an assignment whose days are each learner's own."""

    def __init__(self, window, folder):
        self.window, self.folder, self.proctor = window, folder, Proctor.of(window.controller)
        (folder / "set.floor").write_text(TEXT.replace("10:01 until=10:04 same-day", "10:00 until=10:01"))

    def open(self, name):
        self.window.controller.client.controls.note_saved()
        self.window.controller.refresh()
        self.window.files.take([self.folder / name])
        return settle(self.window)

    def play(self, seconds):
        controller = self.window.controller
        controller.rewrite("Playing", controller.client.controls.run(time=controller.view.clock + seconds * SECOND))
        settle(self.window)

    def save(self, name):
        self.window.files.save_to(self.folder / name)
        settle(self.window)

    def record(self):
        """What a hand-in would say, once the clock has run out."""
        self.proctor.run_out_clock()
        self.window.controller.jobs.finish_all()
        hand_in = self.proctor.hand_in("Ana")
        return hand_in.tries.number, seen_in_words(hand_in.assignment, hand_in.tries)


@pytest.fixture
def ana(window, tmp_path, monkeypatch):
    ana = Home(window, tmp_path)
    monkeypatch.setattr(ana.proctor, "score", lambda: None)
    ana.open("set.floor")
    assert ana.proctor.is_practice
    give_name(window, "Ana")
    assert (ana.proctor.is_practice, ana.proctor.assignment.learner) == (False, "Ana")
    return ana


def test_stopping_for_now_is_one_try_and_going_back_to_a_save_is_another(ana):
    ana.play(20)
    ana.save("stop.floor")
    ana.open("stop.floor")
    assert ana.record() == (1, "No")
    ana.save("first.floor")
    ana.open("stop.floor")
    assert ana.record() == (2, "To its end")
    ana.open("first.floor")
    assert ana.record() == (2, "No")


def test_a_look_that_stops_short_of_the_end_is_counted_under_any_spelling_of_the_name(ana):
    ana.play(40)
    seed = ana.proctor.assignment.seed
    ana.proctor.learners.choose("Guest")
    ana.proctor.learners.choose("ána.")
    ana.open("set.floor")
    assert (ana.proctor.assignment.seed, ana.record()) == (seed, (2, "66%"))


def test_a_save_carries_its_tries_to_a_computer_with_no_record(ana):
    ana.record()
    ana.open("set.floor")
    ana.play(20)
    ana.save("second.floor")
    ana.proctor.learners.progress.path.write_text('{"format":"floorsim progress","version":1,"last":"","learners":{}}')
    ana.proctor.learners.progress.reload()
    ana.open("second.floor")
    assert ana.record() == (2, "To its end")


@pytest.mark.parametrize("line", ["practice", "learner"])
def test_a_practice_day_stays_one_and_a_save_cannot_be_given_another_day(ana, line):
    ana.proctor.start(ana.proctor.assignment, practice=line == "practice")
    settle(ana.window)
    ana.play(20)
    ana.save("day.floor")
    ana.open("day.floor")
    assert ana.proctor.is_practice == (line == "practice")
    text, alerts = (ana.folder / "day.floor").read_text(), []
    (ana.folder / "edited.floor").write_text(text.replace("\npractice ", "\n# ").replace("learner Ana", "learner Bo"))
    ana.window.controller.alerted.connect(lambda _, detail: alerts.append(detail))
    ana.open("edited.floor")
    assert (ana.proctor.assignment, alerts[-1]) == (None, "Its name or its day has been changed since it was saved.")


def test_replaying_a_hand_in_of_ones_own_day_is_seeing_it(ana, tmp_path):
    shutil.copy(SAMPLES / "hand-ins/hand-in-2.handin", tmp_path)
    sample = read_hand_in(SAMPLES / "hand-ins/hand-in-2.handin")
    ana.proctor.learners.choose(sample.learner)
    ana.open("hand-in-2.handin")
    ana.proctor.start(sample.assignment)
    settle(ana.window)
    assert ana.record() == (1, "To its end")
