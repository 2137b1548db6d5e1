"""Customer orders to work in the simulated market, scored as the customer would score them.

`assignment` reads one, and `attempt` is the session in which a learner works it. `tally` watches any run, the learner's
or one of the `strategies`; `scoring` and `moments` make a `debrief` of that. `handin` is the file that the learner
gives back, and `grading` replays it for the class table and the `report`.
"""
