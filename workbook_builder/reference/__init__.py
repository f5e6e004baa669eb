"""Each method calculated a second time, in pandas, without sight of its declarations."""
