"""A session is its list of commands: the timeline, the journal, and who sees what."""
