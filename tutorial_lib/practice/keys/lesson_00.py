"""Start here."""

from ..answers import Keys, Partition

KEYS: Keys = {
    "00.1": Partition(
        [0, 1, 0, 2, 1, 0],
        "You have clustered by eye. The course is about getting a computer to do it, and checking its work.",
        [([0, 0, 1, 1, 2, 2], "That groups them by their place in the list. Group them by their values.")],
    ),
}
