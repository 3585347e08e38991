"""Applications: pictures, sound, and the gallery."""

import numpy as np
from scipy.cluster.vq import vq

from ..answers import Choice, Function, Keys, Numbers

KEYS: Keys = {
    "14.1": Numbers(
        60_000 * 5 + 32 * 24,
        "The labels are nearly all of it, so doubling k costs about one more bit a pixel.",
        [
            (60_000 * 5, "That is the labels. The palette must be stored too."),
            (60_000 * 32 + 32 * 24, "A label needs only enough bits to count to 32."),
            (60_000 * 5 + 32 * 8, "A colour has three channels of 8 bits each."),
            (60_000 * 5 * 3 + 32 * 24, "A pixel has one label, not one for each channel."),
        ],
    ),
    "14.2": Choice(
        "b",
        "Colour no longer counts, and k-means divides a plain rectangle into compact tiles.",
        [
            ("a", "That is a weight of 0. A large weight makes position count for more."),
            ("c", "An outline is a change of colour, and colour has been drowned out."),
        ],
    ),
    "14.3": Function(
        lambda blocks, codebook: vq(blocks, codebook)[0],
        "Encoding is the assignment step of k-means, with the centres held still.",
        [
            (
                lambda blocks, codebook: codebook[vq(blocks, codebook)[0]],
                "Return the numbers of the codewords.",
            ),
            (
                lambda blocks, codebook: vq(codebook, blocks)[0],
                "That is a block for each codeword. Swap the axis.",
            ),
            (
                lambda blocks, codebook: np.abs(blocks[:, None] - codebook).sum(axis=2).argmin(axis=1),
                "That is Manhattan distance. The codebook was made for squared differences.",
            ),
        ],
        cases=[(np.array([[0.0, 0], [5, 1], [-4, -3], [2, 3]]), np.array([[3.0, 0], [2, 2], [-5, -5]]))],
    ),
    "14.4": Numbers(
        [6 / 8, 6_000],
        "Against 128,000 bits a second for the original, not counting the codebook.",
        [
            ([6, 48_000], "6 bits name a whole block. Share them among its 8 samples."),
            ([8, 64_000], "A label needs only enough bits to count to 64."),
            ([6 / 8, 750], "There are 8,000 samples a second, which is 1,000 blocks of 6 bits."),
        ],
    ),
    "14.5": Choice(
        "c",
        "Each group gets a covariance of its own, and a few strays do not chain them together.",
        [
            ("a", "K-means prefers round clusters, so it cuts across long ones. See the stripes."),
            ("b", "The points between the groups are a bridge for single linkage. See the littered moons."),
        ],
    ),
}
