"""A window's connection and a program's seat, as their users meet them."""

import json
import os
import signal
import subprocess
import sys
from contextlib import closing
from decimal import Decimal

import ifaddr
import pytest

import floorsim
from floorsim.classroom.connection import Connection, LinkState
from floorsim.classroom.hosting import ANY_ADDRESS, HostProcess
from floorsim.classroom.journal import latest_class
from floorsim.classroom.server import addresses_of
from floorsim.cli import main
from floorsim.model.classroom.class_view import ClassState
from floorsim.model.classroom.plan import ClassPlan
from floorsim.model.prices import CENT, DOLLAR
from floorsim.model.visibility.requests import NotAllowed
from floorsim.model.visibility.roles import MARKET_MAKER, PUBLIC, Seat
from tests.classroom.support import LONG, LOOPBACK, Hosted, commands, until


@pytest.fixture(autouse=True)
def _patient_on_a_busy_machine(monkeypatch):
    for name in ("connection.WAIT", "connection.INSTRUCTORS_WAIT", "link._PULSE"):
        monkeypatch.setattr(f"floorsim.classroom.{name}", LONG)


def sees(connection, condition):
    return until(lambda: connection.update() or condition())


def windows(host, name="Ana María"):
    return closing(Connection(host.address, host.instructor_code, "I")), closing(
        Connection(host.address, host.code.lower(), name)
    )


def test_programs_trade_with_each_other_through_the_command(tmp_path):
    (path := tmp_path / "book.floor").write_text("order b buy 500@20.00\norder s sell 500@20.05\n")
    flags = "--host", LOOPBACK, "--port", "0", "--paused", "--json"
    with subprocess.Popen([sys.executable, "-m", "floorsim", "serve", path, *flags], stdout=subprocess.PIPE) as host:
        try:
            line = json.loads(host.stdout.readline())
            ana, bob = (floorsim.join(line["address"], line["code"], name) for name in ("Ana", "Bob"))
            assert ana.apply("equote p1 buy 1000@20.01 display=200")[0]["id"] == "p1"
            assert (bob.nbbo(), bob.time) == ((Decimal("20.01"), Decimal("20.05")), "10:00:00")
            assert [(seat.book()[0]["shown"], seat.book()[0]["reserve"]) for seat in (ana, bob)] == [
                (200, 800),
                (200, 0),
            ]
            bob.apply("equote p1 sell 300@20.01")
            assert (ana.order("p1")["left"], bob.order("p1")["left"]) == (700, 0)
            assert "bob" not in repr(ana.events()).lower() and "trade" in [event["event"] for event in ana.events()]
            with pytest.raises(KeyError):
                bob.order("ana:p1")
            with pytest.raises(floorsim.ScenarioError, match="A broker can only"):
                ana.apply("cancel p1\nhalt news")
            assert ana.apply("cancel p2") == ana.events()[-1:] != []
            ana.close()
            with floorsim.join(line["address"], line["code"], "Ana", ana.token) as again:
                assert again.order("p1")["left"] == 700
        finally:
            host.terminate()
    with pytest.raises(ConnectionError, match="stopped hosting" if os.name == "posix" else None):
        bob.nbbo()


def test_the_command_reports_what_it_cannot_host_and_leaves_nothing_behind(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    (path := tmp_path / "bad.floor").write_text("order b buy 500@20\nordr")
    for arguments in ([str(path)], [str(tmp_path / "none.floor")], ["--resume"], ["--resume", str(tmp_path)]):
        assert main(["serve", *arguments, "--host", LOOPBACK, "--port", "0"]) == 2
    errors = capsys.readouterr().err.splitlines()
    assert (errors[0].startswith(f"{path}:2: "), len(errors), latest_class()) == (True, 4, None)


def test_the_address_that_is_shown_is_the_likeliest_to_be_the_classrooms(monkeypatch):
    ips = ["127.0.0.1", ("fe80::1", 0, 1), "169.254.1.1", "172.17.0.1", "192.168.1.20"]
    adapters = [ifaddr.Adapter("a", "a", [ifaddr.IP(ip, 24, "a") for ip in ips])]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    assert addresses_of(ANY_ADDRESS) == ["127.0.0.1", "192.168.1.20", "172.17.0.1"]


def test_the_instructor_admits_renames_reseats_frees_and_removes():
    with Hosted(admits_all=False) as host:
        first, second = windows(host)
        with first as console, second as ana:
            assert (console.joining, ana.joining) == (([host.address], host.code), ([], ""))
            number, instructor = ana.class_view.me.number, console.instructor
            with pytest.raises(NotAllowed, match="not admitted"):
                ana.client.submit(commands("equote p buy 100@19"))
            instructor.seat(number)
            instructor.rename(number, "<b>Ana</b>")
            sees(ana, lambda: ana.class_view.me.name == "<b>Ana</b>")
            ana.client.submit(commands(f"equote {ana.client.new_id('p')} buy 100@19"))
            assert (list(ana.client.snapshot().my_orders), ana.client.snapshot().market.seed) == (["p1"], 0)
            assert sees(ana, lambda: ana.client.snapshot().ask.story("p1"))[0].event.id == "p1"

            instructor.free(number)
            until(lambda: ana.state is LinkState.CLOSED)
            with closing(Connection(host.address, host.code, "<b>ana</b>")) as ana:
                epoch = ana.client.snapshot().epoch
                assert ana.client.snapshot().order("p1").left == 100
                instructor.seat(number, Seat.DMM)
                assert console.client.snapshot().my_orders["ana-maria:p1"].left == 0
                sees(ana, lambda: ana.client.snapshot().role == MARKET_MAKER)
                assert ana.client.snapshot().epoch > epoch
                ana.client.submit(commands(f"dmm {ana.client.new_id('d')} buy 100@19"))
                assert (list(ana.client.snapshot().my_orders), ana.client.new_id("d")) == (["DMM:d1"], "DMM:d2")
                instructor.look_through(PUBLIC)
                assert console.client.snapshot().my_orders == {}
                instructor.remove(number)
                assert "removed you" in until(lambda: ana.why_closed)
            instructor.set_programs_allowed(False)
            with pytest.raises(ConnectionError, match="programs off"):
                floorsim.join(host.address, host.code, "Robot")


@pytest.mark.skipif(os.name != "posix", reason="It stops the host with a signal.")
def test_a_window_is_not_held_up_by_a_silent_host_and_its_order_arrives_once(monkeypatch):
    with Hosted() as host, closing(Connection(host.address, host.code, "Ana")) as ana:
        ana.client.submit(commands("equote p buy 100@19"))
        story = list(sees(ana, lambda: ana.client.snapshot().ask.story("p")))
        ana.client.seek(10**9)
        os.kill(host.process.pid, signal.SIGSTOP)
        monkeypatch.setattr("floorsim.classroom.connection.WAIT", 0.05)
        view = ana.client.snapshot()
        assert (list(view.ask.story("p")), view.ask.history().nbb.values[-1]) == (story, view.nbbo.bid.price)
        for words in ("Do not send it again", "was not sent"):
            with pytest.raises(NotAllowed, match=words):
                ana.client.submit(commands("equote q buy 100@19"))
        host.kill()
        host.start()
        sees(ana, lambda: list(ana.client.snapshot().my_orders) == ["p", "q"])
        assert sees(ana, lambda: len(ana.client.snapshot().ask.history().nbb.values) > 1)
        until(lambda: ana.has_late_answer)
        assert ana.take_late_answer().commands[0].id == "q"
        assert host.journal().count(b'"request"') == 2


def test_a_chart_catches_up_with_a_market_that_has_stopped():
    def bids():
        return ana.client.snapshot().ask.history(0, None, 1_000).bid.values

    with Hosted() as host, closing(Connection(host.address, host.code, "Ana")) as ana:
        before = sees(ana, lambda: len(bids()) > 1 and bids())
        ana.client.submit(commands(f"equote p buy 100@{(before[-1] + CENT) / DOLLAR}"))
        assert sees(ana, lambda: bids() != before and bids())[-1] == before[-1] + CENT


def test_the_instructors_host_comes_back_paused_when_it_dies_and_a_student_to_the_same_orders():
    host = HostProcess(ClassPlan(), LOOPBACK, 0, admits_all=True)
    try:
        first, second = windows(host, "Ana")
        with first as console, second as ana:
            ana.client.submit(commands("equote p buy 100@19"))
            start = console.client.snapshot().clock
            console.instructor.set_running(True)
            sees(ana, lambda: ana.client.snapshot().clock > start)
            host.process.kill()
            sees(ana, lambda: ana.class_view.state is ClassState.PAUSED)
            with closing(Connection(host.address, host.code, "ana")) as again:
                assert list(again.client.snapshot().my_orders) == ["p"]
                assert "another window" in until(lambda: ana.why_closed)
                assert latest_class() == host.folder
                host.stop()
                assert "stopped hosting" in until(lambda: again.why_closed)
    finally:
        host.stop()
    assert latest_class() is None
