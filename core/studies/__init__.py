"""Users on the ground: where they stand, their path loss, and their rates against downtilt."""
