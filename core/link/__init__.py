"""The link between two ends: its channel, and the mutual information of that channel."""
