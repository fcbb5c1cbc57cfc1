"""Reruns Tables 1 to 3 of Tse, Anh and Tieng."""

import argparse

import longwave as lw
import numpy as np
from longwave._tools.memory.api import Estimation
from longwave._tools.memory.sample import prepare

from benchmarks.publish import RESULTS, markdown_table, publish

LENGTHS = (1024, 2048)
ESTIMATORS = ("W(2)", "W(3)", "W(4)", "Whittle")

# (ar, ma, d) to the published bias and RMSE, in units of 1e-4: for each estimator, those at
# n = 1024 and then those at 2048. The paper writes its MA factor as 1 - mu L, so ma = -mu.
PUBLISHED = {
    (0, 0, 0.1): (-69, 339, -47, 249, -63, 484, -35, 336,
                  -125, 732, -58, 513, -5, 245, 7, 173),
    (0, 0, 0.2): (-106, 348, -95, 243, -61, 523, -58, 322,
                  -97, 801, -58, 513, 23, 246, 9, 173),
    (0, 0, 0.3): (-108, 349, -104, 266, -27, 470, -23, 332,
                  -35, 722, 17, 510, 62, 272, 21, 174),
    (0, 0, 0.4): (-118, 379, -90, 261, -15, 548, 17, 361,
                  -53, 795, 40, 511, 96, 281, 48, 180),
    (0.2, 0, 0.2): (512, 626, 524, 570, 194, 536, 195, 372,
                    6, 755, 51, 461, 17, 529, 16, 332),
    (0.4, 0, 0.2): (1445, 1485, 1450, 1471, 612, 797, 630, 719,
                    171, 754, 175, 539, -20, 742, 40, 471),
    (0.6, 0, 0.2): (2932, 2957, 2894, 2906, 1480, 1562, 1469, 1509,
                    580, 957, 568, 750, 9, 969, -4, 632),
    (0.2, 0, 0.4): (494, 620, 468, 528, 215, 605, 209, 405,
                    64, 821, 123, 552, 211, 595, 96, 359),
    (0.4, 0, 0.4): (1350, np.nan, 1315, np.nan, 585, 795, 564, 662,
                    217, 817, 207, 541, 215, 752, 105, 459),
    (0.6, 0, 0.4): (2732, 2756, 2713, 2726, 1425, 1513, 1372, 1419,
                    553, 973, 562, 759, 304, 976, 147, 672),
    (0, -0.2, 0.2): (-738, 809, -673, 716, -288, 568, -241, 410,
                     -169, 754, -64, 494, 40, 511, 60, 337),
    (0, -0.4, 0.2): (-1664, 1703, -1595, 1617, -809, 940, -773, 847,
                     -386, 824, -263, 547, 123, 738, 57, 462),
    (0, -0.6, 0.2): (-2952, 2979, -2822, 2838, -1817, 1887, -1722, 1759,
                     -835, 1094, -776, 923, 228, 1021, 62, 651),
    (0, -0.2, 0.4): (-704, 791, -674, 724, -237, 562, -216, 420,
                     -75, 785, -24, 539, 275, 637, 110, 390),
    (0, -0.4, 0.4): (-1617, 1666, -1537, 1563, -689, 869, -640, 741,
                     -222, 793, -187, 543, 382, 957, 181, 513),
    (0, -0.6, 0.4): (-2915, 2942, -2774, 2792, -1683, 1761, -1565, 1612,
                     -758, 1070, -619, 827, 350, 1055, 237, 759),
}  # fmt: skip


def errors(n, ar, ma, d, seeds):
    """Return (replications, estimators) errors in d. The slow Whittle fits take every fifth one."""
    noise = f"arfima({int(ar != 0)},d,{int(ma != 0)})"
    found = np.full((len(seeds), len(ESTIMATORS)), np.nan)
    for row, seed in zip(found, seeds, strict=True):
        y = lw.simulate(n, d=d, ar=ar, ma=ma, seed=seed)
        # The same as estimate_d, with the series checked once for all four.
        sample = prepare(y, None, time=None, trend="constant", cycles=None, steps=None)
        find = Estimation(sample, 0.95).find
        row[:3] = [find("wavelet", {"first_level": k}).d.estimate for k in (2, 3, 4)]
        if not (ar or ma) or seed % 5 == 0:
            row[3] = find("whittle", {"noise": noise}).d.estimate
    return found - d


def cell(bias, rmse):
    return f"{bias:.3f} / " + ("?" if np.isnan(rmse) else f"{rmse:.3f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=1000)
    replications = parser.parse_args().replications

    rows, excess, bias_gaps, first_seed = [], [], [], 0
    for (ar, ma, d), figures in PUBLISHED.items():
        published = np.reshape(figures, (len(ESTIMATORS), len(LENGTHS), 2)) / 1e4
        for n, theirs in zip(LENGTHS, published.swapaxes(0, 1), strict=True):
            count = replications if ar or ma else 2 * replications
            found = errors(n, ar, ma, d, range(first_seed, first_seed + count))
            first_seed += count
            bias, rmse = np.nanmean(found, axis=0), np.sqrt(np.nanmean(found**2, axis=0))
            if ar or ma:
                bias_gaps.append(np.abs(bias - theirs[:, 0])[:3].max())
            else:
                excess.append((rmse / theirs[:, 1]).max() - 1)
            short = f"2: ar = {ar}" if ar else f"3: ma = {ma}" if ma else "1"
            cells = [
                f"{cell(b, r)} ({cell(*t)})" for b, r, t in zip(bias, rmse, theirs, strict=True)
            ]
            rows.append([short, d, n, *cells])

    text = (
        f"In Table 1 ({2 * replications:,} replications) our RMSE is at most {max(excess):.1%} "
        f"above the paper's. In Tables 2 and 3 ({replications:,}; a fifth of them for Whittle) the "
        f"biases of W(K) are within {max(bias_gaps):.3f} of the paper's."
    )
    publish("papers.md", "tse-verdict", text)
    publish(RESULTS / "tse.md", "tse", markdown_table(["Table", "d", "n", *ESTIMATORS], rows))


if __name__ == "__main__":
    main()
