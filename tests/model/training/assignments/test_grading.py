import csv
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest

from floorsim.cli import main
from floorsim.model.client.attempts import replay_hand_in
from floorsim.model.exchange import ENGINE_VERSION
from floorsim.model.scenario import parse_command
from floorsim.model.simulation.market import GENERATOR_VERSION
from floorsim.model.training.assignments.debrief import RELEASED_NOTE
from floorsim.model.training.assignments.handin import make_hand_in, write_hand_in
from floorsim.model.training.grading.hand_ins import find_hand_ins, grade_files
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.work import finish
from tests.model.training.assignments.small import TEXT, assignment, debrief_of, worked
from tests.paths import SAMPLES


@pytest.fixture(scope="module")
def attempt():
    return worked()


@pytest.fixture(scope="module")
def work(attempt):
    return make_hand_in(attempt.tally, "Ana Pérez")


@pytest.fixture
def grade(work, tmp_path):
    def grade(work=work, edit=str, encoding="utf-8"):
        path = tmp_path / "ana.handin"
        write_hand_in(work, path)
        path.write_bytes(edit(path.read_text("utf-8")).encode(encoding))
        return grade_files([path], [assignment()])[0]

    return grade


def table(folder):
    with (folder / "class.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_grade_is_the_one_that_the_learner_saw(attempt, grade):
    seen, graded = debrief_of(attempt), grade().debrief
    assert seen.score.total > 0
    assert (graded.score, graded.moments, graded.strategies) == (seen.score, seen.moments, seen.strategies)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_that_has_been_through_mail_or_notepad_still_grades(grade, encoding):
    assert grade(edit=lambda text: text.replace("\n", " \r\n\r\n"), encoding=encoding).debrief


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("title", "score 100\ntitle", '"score" is not a command'),
        ("equote m1", "order cheap sell 4000@19.00\nequote m1", "is not one of the learner's own commands"),
        ("900@market", "800@market", "seal does not match"),
        ("Ana Pérez", "Bo", "seal does not match"),
        ("buy 4000", "buy 3900", "seal does not match"),
        ("seal", "# seal", "cut short"),
        ("title", "last-sale 10.00\ntitle", '"last-sale" has no place'),
        ("hand-in 2", "hand-in 4 novelty=1", "upgrade floorsim"),
    ],
)
def test_an_edit_is_noticed(grade, old, new, message):
    graded = grade(edit=lambda text: text.replace(old, new))
    assert graded.debrief is None
    assert message in graded.note


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("order cheap sell 4000@19.00", "only enter, amend and cancel your own"),
        ("away ARCA offer 4000@19.00", "only enter, amend and cancel your own"),
        ("equote e buy 900@20.00 broker=alpha", 'cannot act as "alpha"'),
        ("cancel o1001n1", "not one of your orders"),
        ("equote m1 buy 800@market", "does not replay as it was worked"),
    ],
)
def test_a_fresh_seal_does_not_let_in_another_command(grade, work, line, message):
    graded = grade(work._replace(moves=[work.moves[0], work.moves[1]._replace(command=parse_command(line))]))
    assert graded.debrief is None
    assert message in graded.note


def test_nor_does_the_window_replay_an_order_out_of_its_place(work):
    assert finish(replay_hand_in(work)).assignment.tally().outcome() == work.mark.outcome
    with pytest.raises(NotAllowed, match="do not fit"):
        finish(replay_hand_in(work._replace(moves=[work.moves[0]._replace(after=0)])))


@pytest.mark.parametrize("after", [0, 10**20])
def test_nor_an_order_before_the_start_or_after_the_end(grade, work, after):
    assert "does not replay" in grade(work._replace(moves=[work.moves[0]._replace(after=after)])).note


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("buy 4000", "buy 3900", "it has 3900 in place of 4000"),
        ("seed=3", "seed=4", "it has seed=4 in place of seed=3"),
        ("> Buy", "natural 4000 at=10:02\n>", "it has natural 4000"),
        ("Small", "Easy", '"Easy" is not an assignment that came with floorsim'),
    ],
)
def test_nor_an_easier_assignment_honestly_worked(grade, old, new, message):
    graded = grade(make_hand_in(worked(TEXT.replace(old, new)).tally, "Ana"))
    assert graded.debrief is None
    assert message in graded.note


@pytest.mark.parametrize("later", [{"generator": GENERATOR_VERSION + 1}, {"engine": ENGINE_VERSION + 1}])
def test_a_later_market_or_engine_gets_a_clear_message(grade, work, later):
    note = grade(work._replace(mark=work.mark._replace(**later))).note
    assert "Grade it with the floorsim that the learner used" in note


def test_the_sample_of_format_1_grades_as_it_did():
    path = SAMPLES / "hand-ins/hand-in-1.handin"
    [graded] = grade_files([path], [assignment((SAMPLES / "assignment-1.floor").read_text("utf-8"))])
    assert (graded.note, graded.debrief.score.total) == (RELEASED_NOTE, 82)
    assert [each.total for each in graded.debrief.strategies.values()] == [38, 99, 100]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href") or name.startswith("on")]

    def handle_data(self, data):
        self.text += data


def test_the_command_grades_a_class_and_keeps_names_and_titles_as_text(tmp_path, capsys):
    title = '=1+1 <img src="x" onerror="y">'
    text = TEXT.replace("Small", title)
    (tmp_path / "set.floor").write_text(text)
    tally, inbox, out = worked(text).tally, tmp_path / "inbox", tmp_path / "out"
    inbox.mkdir()
    names = ["../../<script>alert(1)</script>", "@SUM(A1)", "Ana Bo", "Ana-Bo x", "CON", "李 雷", "???"]
    for number, name in enumerate(names):
        write_hand_in(make_hand_in(tally, name), inbox / f"{number}.handin")
    (inbox / "torn.handin").write_bytes(b"\x00\x01\x02" * 50)

    files = [str(inbox), str(inbox / "0.handin"), str(tmp_path / "missing.handin")]
    assert main(["grade", *files, "--assignment", str(tmp_path / "set.floor"), "-o", str(out)]) == 2
    said = capsys.readouterr()
    assert "torn.handin: Not graded" in said.err
    assert "missing.handin: Not graded" in said.err
    assert "Graded 7 of 9" in said.out
    rows = {row["Learner"]: row for row in table(out) if row["Score"]}
    assert set(rows) == {name.replace("@", "'@") for name in names}
    assert {row["Assignment"] for row in rows.values()} == {f"'{title}"}
    assert all("The same fills, from orders at the same instants" in row["Note"] for row in rows.values())
    assert float(rows["CON"]["Average price"]) == pytest.approx(tally.average / 1e6, abs=0.00005)
    assert {path.name for path in out.iterdir()} == {
        "class.csv",
        "class.html",
        *(f"report-{stem}.html" for stem in ("script-alert-1-script", "SUM-A1", "Ana-Bo", "Ana-Bo-x", "CON", "李-雷")),
        "report-learner.html",
    }
    page = Page(out / rows[names[0]]["Report"])
    assert names[0] in page.text
    assert title in page.text
    assert (page.links, {"script", "img", "link"} & set(page.tags)) == ([], set())
    assert page.tags.count("polyline") == 2
    page = Page(out / "class.html")
    assert all(text in page.text for text in (title, *names))
    assert {"script", "img", "link"}.isdisjoint(page.tags)
    assert all((out / unquote(link)).is_file() for link in page.links)


def test_progress_only_goes_forward_and_reaches_the_end(work, tmp_path):
    paths, told = [tmp_path / "a.handin", tmp_path / "b.handin"], []
    for path in paths:
        write_hand_in(work, path)
    grade_files(paths, [assignment()], told.append)
    assert told == sorted(told)
    assert (told[0], told[-1]) == (0, 1)


def test_a_folder_stands_for_the_hand_ins_in_it_and_below_it(tmp_path):
    (tmp_path / "folder.handin").mkdir()
    wanted = [tmp_path / name for name in ("a.HANDIN", "b.handin.txt", "folder.handin/c.handin")]
    for path in (*wanted, tmp_path / "._a.handin", tmp_path / "notes.txt"):
        path.touch()
    assert find_hand_ins([tmp_path, wanted[0]]) == wanted


def test_a_folder_that_cannot_be_written_is_named(tmp_path, work, capsys):
    (tmp_path / "set.floor").write_text(TEXT)
    write_hand_in(work, tmp_path / "ana.handin")
    call = ["grade", str(tmp_path / "ana.handin"), "--assignment", str(tmp_path / "set.floor"), "-o"]
    assert main([*call, str(tmp_path / "set.floor")]) == 2
    assert "set.floor could not be saved" in capsys.readouterr().err
    assert main([*call, str(tmp_path / "out")]) == 0
