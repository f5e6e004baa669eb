"""All that is known of older formats, so that declarations describe today's method only."""
