"""The compiled recursion of an autoregressive model."""

from conn_lib.compiling import kernel
from conn_lib.typedefs import Array


@kernel
def recur(coefs: Array, x: Array) -> None:
    """Turn innovations (time, channel) into signals, in place, from rest.

    That is ``x[t] += sum(coefs[k] @ x[t - 1 - k])`` for each t in turn.
    """
    order, n, _ = coefs.shape
    for t in range(len(x)):
        for target in range(n):
            total = 0.0
            for k in range(min(order, t)):
                for source in range(n):
                    total += coefs[k, target, source] * x[t - 1 - k, source]
            x[t, target] += total
