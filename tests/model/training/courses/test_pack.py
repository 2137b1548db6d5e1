import random

import pytest

from floorsim.cli import main
from floorsim.model.scenario import ScenarioError
from floorsim.model.storage.folders import data_folder
from floorsim.model.training.assignments.reading import shipped_assignments
from floorsim.model.training.courses.coursework import Marks, read_coursework, write_coursework
from floorsim.model.training.courses.library import add_pack, opened_packs
from floorsim.model.training.courses.pack import kind_of, make_pack, read_item, read_pack, shipped_lesson, write_pack
from floorsim.model.training.grading.hand_ins import grade_files
from floorsim.model.training.grading.summary import summarise
from floorsim.model.training.lessons.course import course, key_of
from tests.paths import SAMPLES

PACK, WORK = SAMPLES / "course-1.course", SAMPLES / "hand-ins/coursework-1.handin"


def edited(sample, folder, old, new):
    text = sample.read_text("utf-8")
    assert old in text
    (path := folder / sample.name).write_text(text.replace(old, new, 1), "utf-8")
    return path


def test_all_that_is_shipped_comes_back_from_a_pack(tmp_path):
    items = [*map(shipped_lesson, course()), *shipped_assignments()]
    write_pack(make_pack("All", items, ["李 雷"]), tmp_path / "all.course")
    pack = read_pack(tmp_path / "all.course")
    assert [key_of(each.lesson) for each in pack.items[: len(course())]] == list(course())
    assert (tuple(pack.assignments), pack.roster) == (shipped_assignments(), ("李 雷",))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("course 1", "course 2", ':1: It is in format "2"'),
        ("\nend", "", "cut short"),
        ("\nend", "\nend\ndrills parity", 'added after "end"'),
        ("drills blocks", "drills block", 'Did you mean "blocks"'),
        ("drills blocks", "drills blocks\ndrills blocks", "twice"),
        ("drills blocks", "lesson ../../etc/lesson.floor", '"lesson" stands alone'),
        ("drills blocks", "run rm", '"run" has no place'),
        ("learner Bo Li", "learner Li, Bo\nlearner bo li", "cannot be told from"),
        ("learner Bo Li", "".join(f"learner n{number}\n" for number in range(1001)), "up to 1,000 names"),
        ("| ask price p1", "| ask prize p1", r":11: .*Did you mean"),
        ("| ask price p1", "| ask price p9", ":11: This market has no order"),
        ("leeway=0.50", "limit=145", "A limit of 145.00 cannot work"),
    ],
)
def test_a_faulty_pack_is_refused_with_its_line_and_cause(tmp_path, old, new, message):
    with pytest.raises(ScenarioError, match=message):
        read_pack(edited(PACK, tmp_path, old, new))


@pytest.mark.parametrize(("sample", "read"), [(PACK, read_pack), (WORK, read_coursework)])
def test_damage_never_gives_any_other_error(tmp_path, sample, read):
    draws, lines, refused = random.Random(1), sample.read_text("utf-8").split("\n"), 0
    for _ in range(100):
        damaged, place = list(lines), draws.randrange(len(lines))
        other = draws.choice(lines)
        damaged[place] = draws.choice(["", other, lines[place][: draws.randrange(20)], f"{lines[place]} {other}"])
        (tmp_path / "x").write_text("\n".join(damaged), "utf-8")
        try:
            read(tmp_path / "x")
        except ScenarioError as error:
            refused += error.file == str(tmp_path / "x")
    assert refused > 40


def test_a_title_names_no_path_and_a_new_pack_replaces_its_namesake():
    pack = read_pack(PACK)._replace(title="../../CON")
    add_pack(pack)
    add_pack(pack._replace(roster=()))
    assert [(each.title, each.roster) for each in opened_packs()[0]] == [("../../CON", ())]
    assert len(list((data_folder() / "courses").iterdir())) == 1


def test_only_a_lesson_that_works_or_an_assignment_can_be_packed(tmp_path):
    assert [kind_of(read_item(SAMPLES / f"{name}-1.floor")) for name in ("lesson", "assignment")] == [
        "lesson",
        "assignment",
    ]
    for text, message in (("order b buy 100@20", "neither a lesson"), ("goal x\nstep y\ncancel z", "does not work")):
        (tmp_path / "a.floor").write_text(text)
        with pytest.raises(ScenarioError, match=message):
            read_item(tmp_path / "a.floor")


@pytest.mark.parametrize(("old", "new"), [("| 1 0/1", "| 1 1/1"), ("\nlearner Sample Learner", "\nlearner Bo Li")])
def test_an_edited_hand_in_is_refused(tmp_path, old, new):
    [row] = grade_files([edited(WORK, tmp_path, old, new)], [], pack=read_pack(PACK))
    assert not row.is_graded


def test_the_class_has_who_is_missing_the_spread_and_what_most_got_wrong(tmp_path):
    pack, work = read_pack(PACK), read_coursework(WORK)._replace(assignments=())
    for name, right, blocks in (("li, bo", 1, 500), ("Cy", 0, 1), ("Di", 0, 1)):
        lessons, drills = {"Above the ceiling": {"1": Marks(1, right)}}, {"blocks": {"block": Marks(blocks, 1 - right)}}
        write_coursework(work._replace(learner=name, lessons=lessons, drills=drills), tmp_path / f"{name}.handin")
    summary = summarise(grade_files(sorted(tmp_path.glob("*.handin")), [], pack=pack), pack)
    assert summary.missing == ["Sample Learner"]
    assert [each.note for each in summary.learners] == ["Missing", "", "Not on the roster.", "Not on the roster."]
    assert [each.scores for each in summary.columns] == [(0, 0, 100), (0, 10, 10), ()]
    assert [each[2:] for each in summary.hard] == [("20.02", 2, 3)]


def test_the_command_grades_the_samples_of_format_1(tmp_path, capsys):
    call = ["grade", str(WORK), "-o", str(tmp_path)]
    assert main(call) == 2
    assert "Grade again with that course's file" in capsys.readouterr().err
    assert main([*call, "--course", str(PACK)]) == 0
    said = capsys.readouterr().out
    assert "24  Sample Learner: Small (tries: 2; day seen before: to its end)" in said
    assert "1 of 1 got wrong: Above the ceiling" in said
    assert "Graded 1 of 1. Missing: Bo Li.\nTake-home work is practice" in said
