import pytest

from tests.gui.gallery import SMALL, fit, staged


@pytest.mark.parametrize(("size", "has_type"), [(SMALL, True), ((1280, 700), False)])
def test_orders_gives_up_its_type_column_only_to_keep_from_scrolling_sideways(dispose, tmp_path, size, has_type):
    with staged("shell.halt", "dark", size, tmp_path) as window:
        assert fit.faults(window, size) == []
        assert window.panel("orders").table.isColumnHidden(2) is not has_type
