"""`simulate` against plain compiled peeling and two peers; then cores and memory."""

from functools import partial

import komm
import numba
import numpy as np
from ldpc import BpDecoder
from scipy import sparse

import ldpc_repro as lr

from .measure import TYPE_MB, seconds, timed, with_peak_memory


@numba.njit
def plain_peeling(
    start: np.ndarray, checks: np.ndarray, m: int, epsilon: float, frames: int
) -> int:
    """A frame at a time. Each check keeps the count and the sum of its erased bits in one word."""
    state, ready = np.empty(m, np.int64), np.empty(m + 1, np.uint32)
    lost, failures = np.empty(len(start), np.uint32), 0
    random, level = np.uint64(88172645463325252), np.uint64(epsilon * 2.0**64)
    for _ in range(frames):
        left = head = tail = 0
        for v in range(len(start) - 1):
            random ^= random << np.uint64(13)
            random ^= random >> np.uint64(7)
            random ^= random << np.uint64(17)
            lost[left] = v
            left += random < level
        state[:] = 0
        for v in lost[:left]:
            for j in range(start[v], start[v + 1]):
                state[checks[j]] += (1 << 32) + v
        for c in range(m):
            ready[tail] = c
            tail += state[c] >> 32 == 1
        for _ in range(200):
            if head == tail:
                break
            first, head = head, tail
            for c in ready[first:head]:
                if state[c]:
                    v, left = np.uint32(state[c]), left - 1
                    for j in range(start[v], start[v + 1]):
                        state[checks[j]] -= (1 << 32) + v
                        ready[tail] = checks[j]
                        tail += state[checks[j]] >> 32 == 1
        failures += left > 0
    return failures


def peers(code: lr.Code, epsilon: float, frames: int) -> tuple[float, float]:
    """Frames a second of komm's peeling and ldpc's min-sum."""
    rng, H = np.random.default_rng(0), code.H
    peeler = komm.PeelingDecoder(komm.BlockCode(check_matrix=H.toarray()))
    options = {"max_iter": 200, "bp_method": "minimum_sum", "input_vector_type": "syndrome"}
    min_sum = BpDecoder(sparse.csr_matrix(H), error_rate=0.1, **options)

    def with_komm() -> None:
        for _ in range(frames):
            peeler.decode_to_codeword(2 * (rng.random(code.n) < epsilon))

    def with_ldpc() -> None:
        for _ in range(frames):  # An erased bit is a coin toss, and the others are all but sure.
            erased = rng.random(code.n) < epsilon
            min_sum.update_channel_probs(np.where(erased, 0.5 - 1e-9, 1e-12))
            min_sum.decode(H @ (erased * rng.integers(0, 2, code.n, np.uint8)) % 2)

    first, second = seconds(with_komm, with_ldpc, repeats=2)
    return frames / first, frames / second


def long_run(n: int, frames: int) -> float:
    code = lr.construct(TYPE_MB, n, "random")
    lr.simulate(code, 0, max_frames=1)
    return frames / timed(partial(lr.simulate, code, 0.43, max_failures=None, max_frames=frames))


def main() -> None:
    code, few, many = lr.construct(TYPE_MB, 5000), 4000, 100_000
    columns = code.H.tocsc()
    graph = columns.indptr.astype(np.uint32), columns.indices.astype(np.uint32), code.m
    run = partial(lr.simulate, code, max_failures=None, max_frames=many, workers=1)
    for epsilon in (0.30, 0.40, 0.43, 0.45, 0.46, 0.47, 0.48, 0.50):
        plain, ours = partial(plain_peeling, *graph, epsilon, few), partial(run, epsilon)
        slow, fast, free = seconds(plain, ours, partial(ours, max_iterations=None), repeats=3)
        print(
            f"epsilon {epsilon:.2f}: plain {few / slow:,.0f}/s (fer {plain() / few:.3f}), "
            f"ours {many / fast:,.0f}/s (fer {ours().fer[0]:.3f}), {many / fast * slow / few:.1f}x;"
            f" no iteration limit {many / free:,.0f}/s"
        )
    one, two = seconds(*(partial(run, 0.43, max_frames=5 * many, workers=w) for w in (1, 2)))
    print(f"two cores: {one / two:.2f}x one")
    theirs = peers(code, 0.43, 60)
    print(
        f"komm {theirs[0]:.0f}/s, ldpc {theirs[1]:.0f}/s; ours {5 * many / one / max(theirs):.0f}x"
    )
    for n, frames in ((5000, 10**4), (5000, 3 * 10**6), (50_000, 10**5), (10**6, 4096)):
        speed, peak = with_peak_memory(long_run, n, frames)
        print(f"n = {n:,}, {frames:,} frames, all cores: {speed:,.0f}/s, peak {peak:.0f} MiB")


if __name__ == "__main__":
    main()
