"""How good is a clustering, and how many clusters are there?"""
