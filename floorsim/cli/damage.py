"""Telling the terminal that a saved session is not as it was saved."""

import os

from floorsim.cli.console import complain
from floorsim.model.scenario import Scenario
from floorsim.model.scenario.check import DAMAGED, is_damaged, may_be_a_save
from floorsim.model.scenario.parser import reading


def warn_of_damage(scenario: Scenario) -> None:
    if may_be_a_save(scenario) and os.path.isfile(scenario.name):  # noqa: PTH113  (a pipe cannot be read twice)
        from floorsim.model.session import finish

        with reading(scenario.name) as stream:
            if finish(is_damaged(scenario, stream)):
                complain(f"{scenario.name}: {DAMAGED}")
