"""A live class. Its host is a `Classroom` in this process, so that a scene is quick and always the same."""

from floorsim.classroom.connection import LinkState
from floorsim.gui.classroom import host_dialog, join_dialog
from floorsim.gui.classroom.entry_dialog import attend
from floorsim.gui.classroom.projector import ProjectorView
from floorsim.model.classroom.class_view import RankingRow
from floorsim.model.classroom.classroom import Classroom
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.classroom.requests import InstructorRequests, SeatRequests
from floorsim.model.classroom.shipped import shipped_classes
from floorsim.model.clock import SECOND
from floorsim.model.scenario import parse_command


class DirectLink:
    """Stands in for both a link and its connection."""

    state = LinkState.CONNECTED
    joining = ["192.168.100.120:7026"], "7KQ2M-W0X4D-HH9RB"

    def __init__(self, room, name, instructor=False):
        self._room, self._member = room, room.join(name, name, False, instructor)
        self._member.connected = True
        self.connection, self.host = self, None
        self.seat, self.instructor = SeatRequests(room, self._member), InstructorRequests(room, self._member)

    class_view = property(lambda self: self._room.view(self._member))
    client = property(lambda self: self._room.client_of(self._member))

    def another(self, name):
        return DirectLink(self._room, name, instructor=True)

    def take_news(self):
        return False

    def close(self):
        pass


def _class():
    room = Classroom(ClassPlan(file=str(shipped_classes()[0].path)))
    teacher = DirectLink(room, "Instructor", instructor=True)
    students = [DirectLink(room, f"Student {number}") for number in range(1, 5)]
    teacher.instructor.set_running(True)
    for _ in range(20):
        room.tick(SECOND)
    for student in students:
        view = student.client.snapshot()
        side = view.blotter.customers[0].order.side
        price = view.nbbo[side.word == "sell"].price / 1e6
        student.client.submit([parse_command(f"equote e1 {side.word} 3000@{price:.2f} display=500")])
    for _ in range(10):
        room.tick(SECOND)
    return teacher, students


def _asked():
    teacher, students = _class()
    teacher.instructor.ask(teacher.instructor.questions()[0][0])
    return teacher, students


def _answered():
    teacher, students = _asked()
    choices = teacher.class_view.question.choices or (100, 200)
    for number, student in enumerate(students):
        student.seat.answer(choices[number % len(choices)])
    teacher.instructor.reveal()
    return teacher, students


def _enter(stage, link):
    attendance = attend(stage.open(), link)
    stage.settle()
    return attendance


def _project(stage, teacher):
    view = ProjectorView(_enter(stage, teacher))
    view.resize(*stage.size)
    view.show()
    view._maker._future.result()
    view._maker._check()
    return view


def host(stage):
    return host_dialog.show(stage.open())


def join(stage):
    dialog = join_dialog.show(stage.open())
    dialog.start.click()
    return dialog


def console(stage):
    _enter(stage, _class()[0])


def student(stage):
    _enter(stage, _asked()[1][0])


def projector(stage):
    return _project(stage, _answered()[0])


def ranking(stage):
    teacher, _ = _class()
    teacher.instructor.end()
    names = "Student {}", "A student with a long name {}"
    teacher._room.ranking = tuple(
        RankingRow(place, place, names[place % 7 == 0].format(place), 103 - 3 * place, (), place / 3 - 4.7, 0)
        for place in range(1, 33)
    )
    return _project(stage, teacher)
