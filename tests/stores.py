"""The days that `plan.dispatch.shortfalls` picks out, laid out as whole years again."""

import numpy as np

from windyears.plan.dispatch import shortfalls
from windyears.stats.amplitude import hours_first


def unserved(net, stores):
    """(year, hour) from `net(year, hour)`. Hours of 0 fill a last day that is not whole."""
    years, hours = net.shape
    net = np.pad(net.astype(np.result_type(net, np.float32)), ((0, 0), (0, -hours % 24)))
    days, left = shortfalls(hours_first(net)[:, None], [stores])
    found = np.zeros((net.size // 24, 24), left.dtype)
    found[days] = left.T
    return found.reshape(years, -1)[:, :hours]
