"""`tl.explore`: a whole analysis of your own table, in one widget."""
