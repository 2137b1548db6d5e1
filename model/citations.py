"""The rule paragraphs that the simulator cites, and how far each can be relied on."""

from enum import Enum, StrEnum
from typing import NamedTuple


class Standing(StrEnum):
    TEXT = "rule text"  # the paragraph says so
    READING = "our reading"  # the text is silent or ambiguous, and this is our choice
    ASSUMED = "assumed"  # follows public summaries of a rule whose text we do not have


_TEXT, _READING, _ASSUMED = Standing


class Rule(Enum):
    """A point of the rules, with its paragraph in the latest text. A rulebook may number it otherwise."""

    paragraph: str
    standing: Standing

    def __new__(cls, paragraph: str, standing: Standing) -> "Rule":
        rule = object.__new__(cls)
        rule._value_ = len(cls.__members__)
        rule.paragraph, rule.standing = paragraph, standing
        return rule

    # Orders
    ORDERS = "Rule 13", _ASSUMED
    TICK = "Rule 62", _ASSUMED
    AMENDMENT = "Rule 72", _ASSUMED
    EQUOTE = "Rule 70(b)(i)", _TEXT
    RESERVE = "Rule 70(b)(ii)", _TEXT
    REFILL = "Rule 70(b)(iii)", _TEXT
    TRADING_DAY = "Rule 51", _READING
    LIMITS = "The simulator's limits", _READING
    TAPE = "Consolidated tape", _ASSUMED
    REPLAY = "Replayed data", _READING
    RECORDED_AUCTION = "A recorded auction", _READING

    # Execution
    EXECUTION = "Rule 1000", _ASSUMED
    RESTING_ORDERS_MEET = "Rule 1000", _READING
    ORDER_PROTECTION = "Reg NMS Rule 611", _ASSUMED
    UNQUOTED_ROUTES = "Reg NMS Rule 611", _READING
    SETTER = "Rule 72", _ASSUMED
    PARITY = "Rule 72", _ASSUMED
    G_YIELDS = "Rule 72", _ASSUMED

    # Pegging
    PEG_AUTOQUOTE = "Rule 70.26(iii)", _READING
    PEG_SETTER = "Rule 70.26(vi)", _TEXT
    PEG_ANCHOR = "Rule 70.26(vii)", _TEXT
    PEG_QUOTE_PRICE = "Rule 70.26(viii)", _READING
    PEG_RANGE = "Rule 70.26(ix)", _TEXT
    PEG_CONSISTENT = "Rule 70.26(ix)(D)", _TEXT
    PEG_JOINS = "Rule 70.26(x)", _TEXT
    PEG_LOCKED = "Rule 70.26(x)(A)", _TEXT
    PEG_NO_RANGE = "Rule 70.26(xi)", _READING
    PEG_CEILING = "Rule 70.26(xii)(A) and (x)(B)", _TEXT
    PEG_FLOOR = "Rule 70.26(xii)(B) and (x)(B)", _TEXT
    PEG_SIZE = "Rule 70.26(xiii)", _TEXT

    # Discretion
    DISCRETION_ACTIVE = "Rule 70.25(a)(ii)", _TEXT
    DISCRETION_IN_AUCTIONS = "Rule 70.25(a)(ii)", _READING
    CLOSE_ONLY = "Rule 70.25(a)(ii), as later amended", _ASSUMED
    DISCRETION_NEEDED = "Rule 70.25(a)(iv)", _TEXT
    DISCRETION_RANGE = "Rule 70.25(b)(i)", _TEXT
    DISCRETION_MINIMUM = "Rule 70.25(b)(ii)", _TEXT
    CONTRA_SIZE = "Rule 70.25(c)(ii)", _TEXT
    RESTING_FIRST = "Rule 70.25(c)(iii)", _READING
    DISCRETION_SPENT = "Rule 70.25(c)(vi)", _TEXT
    MINIMUM_TRADE_SIZE = "Rule 70.25(d)", _READING
    MTS_CONTEST = "Rule 70.25(d)(ii)", _READING
    LEAST_DISCRETION = "Rule 70.25(e)(i)(A)", _TEXT
    INITIATING = "Rule 70.25(e)(ii)", _TEXT
    PRICE_CONTEST = "Rule 70.25(e)(iv)", _READING
    OPPOSITE_DQUOTES = "Rule 70.25(e)(v)", _READING
    DISCRETION_PROTECTION = "Rule 70.25(e)(vi)", _TEXT
    SWEEP = "Rule 70.25(e)(viii)", _READING
    DISCRETION_LRP = "Rule 70.25(d)(ix)(A) of 2006", _READING

    # The DMM and the Crowd
    CCS = "Rule 1000(d)", _ASSUMED
    LRP = "Rule 1000", _ASSUMED
    MANUAL_TRADE = "Rule 70(f)(i)", _READING
    VERBAL = "Rule 70(c)", _READING
    CROWD = "Rule 70(d)", _READING
    CROWD_AT_OPEN = "Rule 70(h)(ii)", _TEXT

    # The block facility
    BLOCK = "Rule 1600", _TEXT
    BLOCK_MTV = "Rule 1600(c)(3)(B)(ii)(I)", _TEXT
    BLOCK_PRICE = "Rule 1600", _READING

    # Auctions and halts
    AUCTION_PRICE = "Rules 115A and 123C", _ASSUMED
    AUCTION_ALLOCATION = "Rules 115A and 123C", _ASSUMED
    AUCTION_ORDERS = "Rules 115A and 123C", _READING
    INDICATION = "Rule 15(a)", _TEXT
    INDICATION_REQUIRED = "Rule 15(b)(1)", _TEXT
    INDICATION_APPROVAL = "Rule 15(e)(1)", _TEXT
    INDICATION_UPDATE = "Rule 15(e)(2)", _TEXT
    INDICATION_WIDTH = "Rule 15(e)(3)", _TEXT
    INDICATION_WAIT = "Rule 15(e)(4)(A)", _TEXT
    INDICATION_SHORT_WAIT = "Rule 15(e)(4)(B)", _TEXT
    IMBALANCE_HALT = "Rule 15(e)(5)", _TEXT
    IMBALANCE_INFORMATION = "Rule 15(g)", _TEXT
    PAUSE = "Rule 80C(b)", _TEXT
    MARKET_WIDE_HALT = "Rule 80B", _ASSUMED
    DMM_OPENS = "Rule 123D(a)(1)(A)", _TEXT
    ELECTRONIC_VERBAL = "Rule 123D(a)(1)(B)", _TEXT
    ELECTRONIC_LIMITS = "Rule 123D(a)(1)(B)(i)", _TEXT
    ELECTRONIC_VOLATILE = "Rule 123D(a)(1)(B)(ii)", _TEXT
    ELECTRONIC_INDICATION = "Rule 123D(a)(1)(B)(iii)", _TEXT
    EXCHANGE_OPENS = "Rule 123D(a)(3)", _TEXT
    EXCHANGE_ALLOCATION = "Rule 123D(a)(3)(C)", _TEXT
    EXCHANGE_OPENS_ON_QUOTE = "Rule 123D(a)(4)", _TEXT
    EXCHANGE_INDICATES = "Rule 123D(a)(5)", _TEXT
    EXCHANGE_CANCELS = "Rule 123D(a)(6)", _TEXT
    HALT = "Rule 123D(d)", _TEXT
    CHANGEOVER = "Rule 123D(e)", _TEXT
    CLOSE = "Rule 123C", _ASSUMED
    CLOSING_IMBALANCE = "Rule 123C", _ASSUMED
    CLOSING_CUTOFFS = "Rule 123C", _ASSUMED

    # Buybacks
    BUYBACK_PRICE = "SEC Rule 10b-18(b)(3)(i)", _TEXT
    BUYBACK_CONDITIONS = "SEC Rule 10b-18(b)", _ASSUMED


class Citation(NamedTuple):
    """A rule as the rulebook in force numbers it."""

    rule: Rule
    paragraph: str
    standing: Standing
