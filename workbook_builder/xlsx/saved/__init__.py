"""Reading one of our workbooks back, after people have had it open."""
