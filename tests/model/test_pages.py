import random
from copy import copy

from floorsim.model import pages
from floorsim.model.pages import PagedList


def test_a_paged_list_does_what_a_list_does_and_its_copies_stay_as_they_were(monkeypatch):
    monkeypatch.setattr(pages, "PAGE_LENGTH", 4)
    draw, plain, paged, copies = random.Random(1), [], PagedList(), []
    for turn in range(1_000):
        start, end = (draw.randrange(-3, len(plain) + 3) for _ in range(2))
        new, what = [(turn, part) for part in range(draw.randrange(4))], draw.random()
        for each in (plain, paged):
            if what < 0.7:
                each.extend(new)
            elif what < 0.8:
                each[start : start + 2] = new
            elif what < 0.82:
                del each[start:end]
            elif what < 0.9:
                each.insert(start, turn)
            elif each:
                each[start % len(each)] = turn
        paged.compress(draw.randrange(len(plain) + 6))
        assert (len(paged), paged[start:end], paged[-1:]) == (len(plain), plain[start:end], plain[-1:])
        if turn % 50 == 0:
            copies.append((copy(paged), plain.copy()))
    assert any(each._pages for each, _ in copies)
    assert all(list(each) == was for each, was in copies)
