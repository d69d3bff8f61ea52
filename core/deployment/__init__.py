"""Where the sectors and the users of a network stand."""
