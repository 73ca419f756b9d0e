"""The benchmark's cells on torch.distributed with its gloo backend.

The method and the values are those of measure.h and workload.h. Some ranks may be allranks.js, so both must make the
same calls, and decide by the same figures.
"""

import math
import os
import statistics
import sys
import warnings
from functools import partial
from time import perf_counter_ns

import torch
import torch.distributed as dist

PERIOD = 251
LENGTHS = 997
FENCED_BYTES = 64 * 1024
SAMPLE_SECONDS = 0.005
LEAST_SAMPLES = 5
LEAST_WARM_UP_STRETCHES = 2
MOST_GROWTH = 16
COLD_CELLS = 4

rank, size = int(os.environ["RANK"]), int(os.environ["WORLD_SIZE"])


def start(peer, offset=0):
    """One period of a rank's start values."""
    return (1 + ((torch.arange(PERIOD) + offset) % PERIOD * 7 + peer * 13) % 61).float()


def total(offset=0):
    return sum(start(peer, offset) for peer in range(size))


def periods(array):
    """An array as rows of one period, and what is left over."""
    whole = len(array) // PERIOD * PERIOD
    return array[:whole].view(-1, PERIOD), array[whole:]


def filler(array):
    """Gives a function that writes this rank's start values."""
    rows, rest = periods(array)
    period = start(rank)
    head = period[: len(rest)]
    return lambda: (rows.copy_(period), rest.copy_(head))


def verify(array, period):
    # Equality is enough: sums of these small whole numbers are not rounded.
    rows, rest = periods(array)
    if not (torch.equal(rows, period.expand_as(rows)) and torch.equal(rest, period[: len(rest)])):
        raise RuntimeError("wrong result")


def nothing(*_):
    pass


def workload(collective, count, roots):
    """Gives the calls, which take turns, and rewrite(), wipe() and check(turn)."""
    if collective == "barrier":
        return [dist.barrier], nothing, nothing, nothing

    if collective in ("allReduce", "varying"):
        least = max(count - LENGTHS // 2, 1)
        lengths = [least + turn**5 % LENGTHS for turn in range(LENGTHS)] if collective == "varying" else [count]
        data = torch.empty(max(lengths))

        def check_sum(turn):
            verify(data[: lengths[turn]], total())
            verify(data[lengths[turn] :], start(rank, lengths[turn]))

        return [partial(dist.all_reduce, data[:length]) for length in lengths], filler(data), nothing, check_sum

    if collective in ("broadcast", "pingPong"):
        data = torch.empty(count)
        if collective == "broadcast":
            calls = [partial(dist.broadcast, data, root) for root in range(roots)]
        else:
            calls = [partial(dist.send if rank == root else dist.recv, data, 1 - rank) for root in range(roots)]
        return calls, filler(data), nothing, lambda root: verify(data, start(root))

    block = math.ceil(count / size)
    source = torch.empty(block if collective == "allGather" else block * size)
    target = torch.empty(block if collective == "reduceScatter" else block * size)
    function = {
        "allGather": dist.all_gather_into_tensor,
        "reduceScatter": dist.reduce_scatter_tensor,
        "allToAll": dist.all_to_all_single,
    }[collective]

    def check(_):
        if collective == "reduceScatter":
            verify(target, total(rank * block))
            return
        for peer, part in enumerate(target.split(block)):
            verify(part, start(peer, rank * block if collective == "allToAll" else 0))

    return [partial(function, target, source)], filler(source), target.zero_, check


def measure(collective, nbytes, warm_up, budget):
    """Microseconds per call on the slowest rank: the median over samples."""
    fenced = nbytes >= FENCED_BYTES
    step = 2 if collective in ("broadcast", "pingPong") and not fenced else 1
    turns, rewrite, wipe, check = workload(collective, math.ceil(nbytes / 4), step)
    turn = -1

    def stretch(calls):
        nonlocal turn
        wipe()
        dist.barrier()
        dist.barrier()
        timed = 0
        for _ in range(calls):
            turn = (turn + 1) % len(turns)
            call = turns[turn]
            rewrite()
            if fenced:
                dist.barrier()
            begin = perf_counter_ns()
            call()
            timed += perf_counter_ns() - begin
        nanoseconds = torch.tensor([timed, perf_counter_ns() - phase_start, 0], dtype=torch.float64)
        dist.all_reduce(nanoseconds, dist.ReduceOp.MAX)
        return [each / 1e9 for each in nanoseconds.tolist()[:2]]

    calls, done, spent, phase_start = step, 0, 0, perf_counter_ns()
    while done < LEAST_WARM_UP_STRETCHES or spent < warm_up:
        seconds, spent = stretch(calls)
        if done == 0:
            check(turn)
        calls = step * math.ceil(calls * min(SAMPLE_SECONDS / seconds, MOST_GROWTH) / step)
        done += 1

    samples, spent, phase_start = [], 0, perf_counter_ns()
    while len(samples) < LEAST_SAMPLES or spent < budget:
        timed = made = 0
        while timed < SAMPLE_SECONDS:
            seconds, spent = stretch(calls)
            timed += seconds
            made += calls
        samples.append(timed / made * 1e6)
    check(turn)
    return statistics.median(samples)


def warm_up_for(collective, index, seconds):
    """A job with Node ranks warms up as they do elsewhere: see budgetFor in measure.ts."""
    if os.environ.get("ALLRANKS_BACKEND") != "gloo":
        return seconds if index == 0 else seconds / 5
    is_cold = index < COLD_CELLS or collective == "varying" or size > int(os.environ["BENCH_CORES"])
    return 4 * seconds if is_cold else seconds


def main(seconds, cells):
    warnings.simplefilter("ignore", FutureWarning)
    torch.set_num_threads(1)
    dist.init_process_group("gloo")
    for index, cell in enumerate(cells):
        collective, nbytes = cell.split(":")[:2]
        median = measure(collective, int(nbytes), warm_up_for(collective, index, seconds), seconds)
        if rank == 0:
            print("result", index, median, flush=True)
    dist.barrier()
    dist.destroy_process_group()


main(float(sys.argv[1]), sys.argv[2:])
