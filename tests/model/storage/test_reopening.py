"""Whatever is accepted can be saved and reopened, whoever made the command. The window's forms have their own test."""

# ruff: noqa: RUF001

import shutil
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import floorsim
from floorsim.cli import main
from floorsim.model.commands import Amend, Crowd, Whereabouts
from floorsim.model.prices import BUY, Side
from floorsim.model.scenario import ScenarioError, parse_command, parse_scenario, print_command
from floorsim.model.scenario.syntax.words import parse_name
from floorsim.model.session.session import Session
from floorsim.model.simulation import hand_controls
from floorsim.model.simulation.presets import PRESETS
from floorsim.model.storage.journal import Journal
from floorsim.model.storage.recovery import recover
from floorsim.model.storage.session_files import open_session
from floorsim.model.work import finish
from tests.model.scenario.strategies import COMMANDS, typed_names
from tests.model.session.support import act, assert_comes_back, opened
from tests.paths import SAMPLES

PRICES = "0.0001", "0.01", "0.9999", "99999.99", "9999999.90", "10000000"
SIZES = "1", "100", "1000000", "1000000000"


@settings(max_examples=400)
@given(typed_names)
@example("Al “Big” Smith")
@example("x buy 1 000")
@example("José$")
def test_a_name_that_is_accepted_reads_back(typed):
    try:
        name = parse_name(typed)
    except ScenarioError:
        return
    for command in (Crowd(name, Whereabouts.LEFT), Amend("a", (("broker", name), ("peg", True)))):
        text = print_command(command)
        assert parse_scenario(f"{text}\n{text}  # a note").items == [command, command]
    for line in (f'away-trade "{name}" 100@20', f'away "{name}" bid none', f'amend "{name}" broker="José"'):
        try:
            command = parse_command(line)
        except ScenarioError:
            continue
        assert parse_scenario(print_command(command)).items == [command]


@settings(max_examples=40)
@given(st.lists(st.tuples(st.one_of(*COMMANDS.values()), typed_names), max_size=12))
def test_the_command_line_and_bookmarks(tmp_path_factory, typed):
    journal = Journal(session := Session())
    for command, words in typed:
        for line in (print_command(command), f"away {words} bid 1@1", f'crowd "{words}" look', f"cancel {words}"):
            with suppress(ScenarioError):
                session.act(parse_command(line), label=words)
        session.bookmark(words * 30)
    session.seek(1)
    act(session, "wait 1s")
    assert_comes_back(journal, session, tmp_path_factory.mktemp("line"))


def _extreme(draw, number):
    price, size, side = draw(PRICES), draw(SIZES), draw(("buy", "sell"))
    return draw(
        [
            f"{draw(('order', 'equote', 'dmm', 'block'))} u{number} {side} {size}@{price}",
            f"order u{number} {side} {size}@market {draw(('', 'on-open', 'on-close'))}",
            f"away CHX {draw(('bid', 'offer'))} {size}@{price}",
            f"quote {draw(('bid', 'offer'))} {size}@{price} {size}@{price}",
            f"trade auction {size}@{price}",
            f"lrp 0.0001 {price}",
            draw(("halt imbalance approval=governor", "halt luld", "wait 3m", "wait 3m", "at 15:59:59")),
        ]
    )


def _by_hand(draw, exchange):
    side, up = draw(list(Side)), draw((True, False))
    price = next((row.price for row in exchange.depth(side)[::-1]), 100)
    return draw(
        [
            lambda: hand_controls.move_best(exchange, side, up),
            lambda: hand_controls.move_venue(exchange, "CHX", side, up),
            lambda: hand_controls.pull_order(exchange, side, price),
            lambda: hand_controls.lock(exchange, side),
            lambda: hand_controls.send(exchange, side),
        ]
    )()


@pytest.mark.parametrize("seed", range(24))
def test_the_simulated_market_and_the_hand_controls_at_the_limits(seed, tmp_path):
    draw = Random(seed).choice
    session = Session.simulated(draw(list(PRESETS)), seed) if seed % 4 else Session()
    journal = Journal(session)
    session.advance(None, 150)
    for number in range(12):
        act(session, _extreme(draw, number))
        session.act(*_by_hand(draw, session.exchange))
        session.advance(None, 60)
    assert_comes_back(journal, session, tmp_path)


@pytest.mark.parametrize(
    "lines",
    [
        ["equote a buy 1000000@10000000"],
        ["trade auction 100@10000000", "wait 1m"],
        ["halt news approval=governor", "order a buy 1000000@10000000", "order b sell 1000000@10000000", "wait 2m"],
    ],
)
def test_the_simulated_market_at_the_highest_price(lines, tmp_path):
    journal = Journal(session := Session.simulated("normal", 1))
    session.advance(None, 150)
    act(session, *lines)
    session.advance(None, 400)
    assert_comes_back(journal, session, tmp_path)


def test_a_hand_control_that_steps_past_a_limit_is_refused_whole():
    session = Session()
    act(session, "away CHX bid 100@10000000")
    [rejected] = session.act(parse_command("wait 1s"), *hand_controls.move_venue(session.exchange, "CHX", BUY, up=True))
    assert (rejected.reason.figures["price"], len(session.entries)) == (10_000_000_100_000, 1)


def test_a_line_that_would_be_too_long_in_full_is_refused():
    for read in (parse_command, parse_scenario):
        with pytest.raises(ScenarioError, match="longer than the limit"):
            read("quote bid" + " 1k@1" * 3_000)


def test_control_characters_in_free_text(tmp_path):
    session = opened("title " + "\x01" * 99 + "\n> a\0b\nwait 1s")
    assert_comes_back(Journal(session), session, tmp_path)


def test_the_python_interface(tmp_path):
    session = floorsim.Session(2009.0, "10000000")
    session.apply('equote a buy 1000000000@10000000 broker="Al “Big” Smith"\norder b sell 100@market')
    session.save(tmp_path / "day.floor")
    assert floorsim.Session.open(tmp_path / "day.floor").events() == session.events() != []


@pytest.mark.parametrize("seed", range(12))
def test_what_the_importer_writes(seed, tmp_path):
    draw = Random(seed).choice
    symbol = draw(("A“B”", "ΐß", "O’N", "A$", "ＡＢ"))
    venues, prices = ("N", "bid", "ΐ", "Ｚ＃", "“Q”", "no-ne", "é" * 70), (*PRICES, "9999999.95", "0.00005")
    rows = [
        f"09:30:{second:02},{symbol},{draw(venues)},{draw(prices)},{draw(SIZES)},{draw(prices)},{draw(SIZES)}"
        for second in range(60)
    ]
    data, day = tmp_path / "quotes.csv", tmp_path / "day.floor"
    data.write_text("\n".join(["TIME_M,SYM_ROOT,EX,BID,BIDSIZ,ASK,ASKSIZ", *rows]) + "\n", encoding="utf-8")
    assert main(["import", str(data), "-o", str(day), "--sizes", "shares", "--round-lot", "100"]) == 0
    journal = Journal(session := finish(open_session(day)).session)
    assert_comes_back(journal, session, tmp_path)


def _released(name, folder):
    path = Path(shutil.copy(next(SAMPLES.rglob(name)), folder))
    if path.suffix == ".floor":
        session, warnings = finish(open_session(path))
        return session, Journal(session), warnings
    return finish(recover(path))


@pytest.mark.parametrize("ending", ["floor", "journal"])
def test_names_that_the_first_release_wrote_and_could_not_read(ending, tmp_path):
    session, journal, warnings = _released(f"odd-names-1.{ending}", tmp_path)
    terms = [entry.command.terms for entry in session.entries[:6]]
    names = ["Al “Big” Smith", "Al“Big”", "Desk＃4", "Smith，Jones", "O'Neil", "Cash $ Carry"]
    assert ([each.broker for each in terms], {each.display for each in terms}, warnings) == (names, {100}, ())
    assert session.history.forks[0].entries[-1].command == Crowd("Al“Big”", Whereabouts.LEFT)
    assert_comes_back(journal, session, tmp_path)


@pytest.mark.parametrize("ending", ["floor", "journal"])
def test_prices_that_the_first_release_wrote_and_could_not_read(ending, tmp_path):
    session, journal, warnings = _released(f"highest-price-1.{ending}", tmp_path)
    assert (warnings, session.view.position, session.view.order("last").left) == ((), 304, 100)
    session.advance(None, 100)
    assert_comes_back(journal, session, tmp_path)
