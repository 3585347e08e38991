"""The lessons as saved notebooks, hand-outs, sheets and a site."""
