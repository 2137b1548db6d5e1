"""Freeze and ask: questions about an order that might come next, marked by playing it on a copy of the book.

A question tells the class of the orders that decide it, discretion included, so the instructor chooses when to put one.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

from floorsim.model.classroom.class_view import AnswerCount, QuestionView, RevealedAnswer
from floorsim.model.classroom.seats import Member
from floorsim.model.clock import format_time, time_of_day
from floorsim.model.commands import Desk, Enter, Terms
from floorsim.model.events import BOOK, DMM, EXCHANGE, Phase
from floorsim.model.exchange import Exchange
from floorsim.model.explain.commands import instruction
from floorsim.model.explain.events import Statement
from floorsim.model.explain.figures import shares_in_words
from floorsim.model.prices import BUY, CENT, MAX_SHARES, SELL, Price, Side, format_price
from floorsim.model.scenario.syntax.lesson_lines import Ask
from floorsim.model.scenario.syntax.words import printable
from floorsim.model.training.questions.explanations import explain_answer
from floorsim.model.training.questions.question_market import QuestionMarket, orders_reaching
from floorsim.model.training.questions.subjects import SUBJECTS, Answer, AnswerType, answer_to
from floorsim.model.views import OrderView
from floorsim.model.visibility.requests import NotAllowed

MAX_TEXT: Final = 300  # characters, in a question, a choice or a headline
MAX_CHOICES: Final = 8
SHARED: Final = "Two or more get the most, equally"
_NEAR_THE_CLOSE: Final = time_of_day(15, 30)


@dataclass
class ClassQuestion:
    """A question, and the answers so far."""

    shown: QuestionView  # what everyone is told
    right: tuple[Answer, ...] = ()  # empty for a poll
    reasons: Sequence[Statement] = ()
    shares: Mapping[str, int] | None = None  # by broker, where each has a right answer of its own
    answers: dict[int, tuple[Answer, bool]] = field(default_factory=dict)  # by member, with whether it is right
    revealed: bool = False
    names: Mapping[str, str] = field(default_factory=dict)  # the students', by their names in the market

    def use_names(self, students: Iterable[Member]) -> None:
        """Call the students what the class does: "Broker Ana María", and not "Broker ana-maria"."""
        rivals = {choice.removeprefix("Broker ") for choice in self.shown.choices}
        self.names = {each.broker: each.name for each in students if each.name not in rivals}
        shown, named = self.shown, self._named
        self.shown = shown._replace(facts=tuple(map(named, shown.facts)), choices=tuple(map(named, shown.choices)))
        self.right = tuple(named(each) if isinstance(each, str) else each for each in self.right)
        self.reasons = [each._replace(text=named(each.text)) for each in self.reasons]

    def _named(self, text: str) -> str:
        return re.sub(r"(?<=[Bb]roker )[a-z0-9-]+", lambda found: self.names.get(found[0], found[0]), text)

    def may_answer(self, member: Member) -> bool:
        if member.role is None or member.is_instructor:
            return False
        return self.shares is None or member.role.broker is not None

    def answer(self, member: Member, given: Answer) -> None:
        if self.revealed or not self.may_answer(member):
            raise NotAllowed("The answer has been shown." if self.revealed else "This question is not for your seat.")
        form = self.shown.form
        if isinstance(given, str) and given not in self.shown.choices:
            given = self._named(given)  # as the journal of version 3.0 has it
        if form is AnswerType.CHOICE and given not in self.shown.choices:
            raise NotAllowed("Choose one of the answers.")
        is_number = type(given) is int and 0 <= given < 2**53
        if form is not AnswerType.CHOICE and not (is_number or (given is None and form is AnswerType.PRICE)):
            raise NotAllowed("Give a price." if form is AnswerType.PRICE else "Give a number of shares.")
        self.answers[member.number] = given, given in self._right_for(member)

    def view(self, member: Member, members: Iterable[Member]) -> QuestionView:
        own = self.answers.get(member.number)
        view = self.shown._replace(
            may_answer=self.may_answer(member) and not self.revealed, given=own[:1] if own else ()
        )
        if member.is_instructor:
            asked = [each.number for each in members if self.may_answer(each) and not each.program]
            view = view._replace(answered=sum(number in self.answers for number in asked), asked=len(asked))
        if not self.revealed:
            return view
        right = self._right_for(member)
        words = "".join(map(self._in_words, right))
        if self.shares is not None and not self.may_answer(member):
            words = self._named(
                "; ".join(f"{_participant(owner)}: {shares:,}" for owner, shares in self.shares.items())
            )
        marked = own[1] if own and right else None
        return view._replace(revealed=RevealedAnswer(words, tuple(self.reasons), self._counts(), marked))

    def _right_for(self, member: Member) -> tuple[Answer, ...]:
        return self.right if self.shares is None else (self.shares.get(member.broker, 0),)

    def _in_words(self, answer: Answer) -> str:
        if isinstance(answer, int):
            return format_price(answer) if self.shown.form is AnswerType.PRICE else shares_in_words(answer)
        return answer or self.shown.nothing

    def _counts(self) -> tuple[AnswerCount, ...]:
        if self.shares is not None:
            marks = Counter(is_right for _, is_right in self.answers.values())
            return AnswerCount("Right", marks[True], True), AnswerCount("Wrong", marks[False], False)
        given = Counter(answer for answer, _ in self.answers.values())
        listed = self.shown.choices or sorted({*given, *self.right}, key=lambda each: each or 0)
        return tuple(AnswerCount(self._in_words(each), given[each], each in self.right) for each in listed)


def one_line(text: str) -> str:
    """The instructor's text, with no line breaks or control characters. Raises NotAllowed."""
    text = " ".join(printable(text).split())
    if not 0 < len(text) <= MAX_TEXT:
        raise NotAllowed(f"Write from 1 to {MAX_TEXT} characters.")
    return text


def own_question(prompt: str, choices: Sequence[str], right: int | None) -> ClassQuestion:
    """The instructor's own. `right` indexes the choices, and is None for a poll."""
    words = tuple(map(one_line, choices))
    if not 2 <= len(set(words)) == len(words) <= MAX_CHOICES:
        raise NotAllowed(f"Give from 2 to {MAX_CHOICES} different answers.")
    if right is not None and not 0 <= right < len(words):
        raise NotAllowed("The right answer is not among those given.")
    shown = QuestionView(0, (), one_line(prompt), AnswerType.CHOICE, words)
    return ClassQuestion(shown, () if right is None else (words[right],))


def marked_questions(exchange: Exchange, shares: int) -> dict[str, tuple[str, ClassQuestion]]:
    """Those that can be put as the book stands, by key, each with the words by which the instructor chooses it."""
    if not 0 < shares <= MAX_SHARES:
        raise NotAllowed(f"Ask about 1 to {MAX_SHARES:,} shares.")
    if exchange.phase is not Phase.OPEN:
        return {}
    found = [each for side in (BUY, SELL) for each in _about_the_quote(exchange, side, shares)]
    if exchange.clock >= _NEAR_THE_CLOSE:
        found += _about_the_close(exchange, shares)
    return {key: (words, question) for key, words, question in found}


def _participant(owner: str) -> str:
    return {BOOK: "The Book", DMM: "The DMM"}.get(owner, f"Broker {owner}")


def _by_participant(text: str, orders: Sequence[OrderView]) -> str:
    """An order's id means nothing to the class, so say whose it is."""
    for order in orders:
        id = rf"{re.escape(order.id)}(?![\w:-])"
        who = "A public order" if order.owner == BOOK else _participant(order.owner)
        text = re.sub(rf"(?<='s ){id}", "order", re.sub(rf"^{id}( \(broker [^)]*\))?", who, text))
    return text


def _new_id(exchange: Exchange) -> str:
    id = "next"
    while exchange.has_had(id):
        id += "1"
    return id


def _about_the_quote(exchange: Exchange, side: Side, shares: int) -> Iterator[tuple[str, str, ClassQuestion]]:
    """Questions about an order that meets the Exchange's best price on that side."""
    if not (price := exchange.best_prices()[2 if side is BUY else 3]):
        return
    orders = list(
        {each.id: each for each in (*exchange.orders_at(side, price), *orders_reaching(exchange, side, price))}.values()
    )
    entered = [Enter(each.desk, each.id, side, each.left, each.entered_price, each.terms) for each in orders]
    incoming = Enter(Desk.PUBLIC, _new_id(exchange), side.opposite, shares, price)
    market = QuestionMarket(exchange.setup, entered, [incoming], exchange)
    fills = [fill for trade in market.trades for fill in trade.fills if fill.side is side]
    ids, got = {each.id for each in orders}, Counter[str]()
    for fill in fills:
        got[fill.owner] += fill.shares
    # A better price elsewhere, or interest that the facts do not tell of, would make it a guess.
    if not got or any(trade.venue != EXCHANGE for trade in market.trades) or any(fill.id not in ids for fill in fills):
        return
    where = "bid" if side is BUY else "offer"
    facts = (
        *_facts(exchange, side, price, orders, shares),
        f"Suppose that an order to {instruction(side.opposite, shares, price, incoming.terms)} arrives.",
    )
    explained = explain_answer(Ask("trade-price", tuple(dict.fromkeys(fill.id for fill in fills))), market)
    reasons = [each._replace(text=_by_participant(each.text, orders), id=None) for each in explained]
    owners = list(dict.fromkeys([*exchange.wheel(side, price), *(each.owner for each in orders)]))
    if len(owners) > 1:
        (first, most), *others = got.most_common(2)
        right = SHARED if others and others[0][1] == most else _participant(first)
        choices = (*sorted(map(_participant, owners)), SHARED)
        shown = QuestionView(0, facts, "Who will get the most of it?", AnswerType.CHOICE, choices)
        yield f"who-{where}", f"Who gets the next {shares:,} at the {where}?", ClassQuestion(shown, (right,), reasons)
        shown = QuestionView(0, facts, f"How many shares will you {side.word}?", AnswerType.SHARES)
        words = f"How many of the next {shares:,} at the {where} do you get?"
        yield f"mine-{where}", words, ClassQuestion(shown, (), reasons, got)
    if any(each.reach for each in orders):
        subject = SUBJECTS["trade-price"]
        shown = QuestionView(0, facts, "At what price will it first trade?", subject.answer_type, (), subject.no_price)
        question = ClassQuestion(shown, (answer_to(Ask("trade-price"), market),), reasons)
        yield f"price-{where}", f"At what price do the next {shares:,} trade, with d-Quotes on the {where}?", question


def _facts(exchange: Exchange, side: Side, price: Price, orders: Sequence[OrderView], shares: int) -> Iterator[str]:
    """Who is at the price, in the order of their turns, and who can reach it. Reserve is told only if it matters."""
    bid, offer = (format_price(each) if each else "none" for each in exchange.best_prices()[:2])
    yield f"The NBB is {bid}, and the NBO is {offer}."
    there = [each for each in orders if each.price == price]
    into_reserve = shares > sum(each.shown for each in there)
    turns = []
    for owner in dict.fromkeys([*exchange.wheel(side, price), *(each.owner for each in there)]):
        own = [each for each in there if each.owner == owner]
        shown, reserve = sum(each.shown for each in own), sum(each.left - each.shown for each in own)
        words = f"{_participant(owner)} shows {shown:,}" + (
            f" with {reserve:,} in reserve" * bool(into_reserve and reserve)
        )
        turns.append(words + ", and is the setter" * any(each.priority for each in own))
    yield f"At {format_price(price)}, in the order of their turns: {'; '.join(turns)}."
    for each in orders:
        if each.reach and each.price:
            terms = {"mts": "minimum trade size", "contra_min": "contra minimum", "contra_max": "contra maximum"}
            sizes = "".join(
                f", {words} {size:,}" for name, words in terms.items() if (size := getattr(each.terms, name))
            )
            reach = f"with discretion to {format_price(each.reach)} for {each.discretionary:,}{sizes}"
            yield f"{_participant(each.owner)} has a d-Quote at {format_price(each.price)}, {reach}."


def _about_the_close(exchange: Exchange, shares: int) -> Iterator[tuple[str, str, ClassQuestion]]:
    auction, subject = exchange.auction(), SUBJECTS["accepted"]
    published = auction.mandatory if auction else None
    told = "No imbalance" if published is None else f"A {published.word} imbalance"
    facts = f"It is {format_time(exchange.clock)}.", f"{told} has been published as mandatory."
    id, side = _new_id(exchange), published or BUY
    orders = {
        f"moc-{each.word}": (
            f"a market-on-close order to {each.word}",
            Enter(Desk.PUBLIC, id, each, shares, None, Terms(on_close=True)),
        )
        for each in (BUY, SELL)
    }
    if best := exchange.best_prices()[side is SELL]:
        terms = Terms(discretion=25 * CENT, close_only=exchange.rulebook.discretion_in_auctions)
        orders["d-quote"] = (
            f"a d-Quote for the close, to {side.word}",
            Enter(Desk.BROKER, id, side, shares, best, terms),
        )
    for key, (words, order) in orders.items():
        market, ask = QuestionMarket(exchange.setup, (), [order], exchange), Ask("accepted")
        supposed = *facts, f"Suppose that {words} {shares:,} arrives."
        shown = QuestionView(0, supposed, "Will it be accepted or refused?", subject.answer_type, subject.choices)
        yield (
            key,
            f"Is {words} accepted now?",
            ClassQuestion(shown, (answer_to(ask, market),), explain_answer(ask, market)),
        )
