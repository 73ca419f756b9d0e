"""The benchmark's cells on torch.distributed with its gloo backend. The ranks meet in the folder BENCH_STORE.

The method and the values are those of measure.h and workload.h.
"""

import math
import os
import statistics
import sys
import warnings
from time import perf_counter

import torch
import torch.distributed as dist

PERIOD = 251
UNIT = 2.0**-120
SAMPLE_SECONDS = 0.005
LEAST_SAMPLES = 5
LEAST_WARM_UP_STRETCHES = 2

rank, size = int(os.environ["RANK"]), int(os.environ["WORLD_SIZE"])


def start(peer, offset=0):
    """One period of a rank's start values."""
    return (1 + ((torch.arange(PERIOD) + offset) % PERIOD * 7 + peer * 13) % 61).double() * UNIT


def total(offset=0):
    return sum(start(peer, offset) for peer in range(size))


def periods(array):
    """An array as rows of one period, and what is left over."""
    whole = len(array) // PERIOD * PERIOD
    return array[:whole].view(-1, PERIOD), array[whole:]


def fill(array, period):
    rows, rest = periods(array)
    rows.copy_(period)
    rest.copy_(period[: len(rest)])


def verify(array, period):
    # Equality is enough: with two or four ranks no sum is rounded.
    period = period.float()
    rows, rest = periods(array)
    if not (torch.equal(rows, period.expand_as(rows)) and torch.equal(rest, period[: len(rest)])):
        raise RuntimeError("wrong result")


def workload(collective, count):
    """Gives reset(), call(index) and check(calls)."""
    mine = start(rank).float()
    if collective == "barrier":
        return lambda: None, lambda _: dist.barrier(), lambda _: None

    if collective in ("allReduce", "broadcast", "pingPong"):
        data = torch.empty(count)
        call = {
            "allReduce": lambda _: dist.all_reduce(data),
            "broadcast": lambda i: dist.broadcast(data, i % 2),
            "pingPong": lambda i: (dist.send if rank == i % 2 else dist.recv)(data, 1 - rank),
        }[collective]

        def check_in_place(calls):
            verify(data, total() * float(size) ** (calls - 1) if collective == "allReduce" else start(0))

        return lambda: fill(data, mine), call, check_in_place

    block = math.ceil(count / size)
    source = torch.empty(block if collective == "allGather" else block * size)
    target = torch.empty(block if collective == "reduceScatter" else block * size)
    fill(source, mine)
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

    return target.zero_, lambda _: function(target, source), check


def measure(collective, count, warm_up, budget):
    """Microseconds per call on the slowest rank: the median over samples."""
    reset, call, check = workload(collective, count)
    step = 2 if collective in ("broadcast", "pingPong") else 1
    limit = int(240 / math.log2(size))

    def stretch(calls):
        reset()
        dist.barrier()
        dist.barrier()
        begin = perf_counter()
        for index in range(calls):
            call(index)
        end = perf_counter()
        seconds = torch.tensor([end - begin, end - phase_start], dtype=torch.float64)
        dist.all_reduce(seconds, dist.ReduceOp.MAX)
        return seconds.tolist()

    calls, done, spent, phase_start = step, 0, 0, perf_counter()
    while done < LEAST_WARM_UP_STRETCHES or spent < warm_up:
        seconds, spent = stretch(calls)
        if done == 0:
            check(calls)
        calls = step * min(math.ceil(SAMPLE_SECONDS * calls / seconds / step), limit // step)
        done += 1

    samples, spent, phase_start = [], 0, perf_counter()
    while len(samples) < LEAST_SAMPLES or spent < budget:
        timed = made = 0
        while timed < SAMPLE_SECONDS:
            seconds, spent = stretch(calls)
            timed += seconds
            made += calls
        samples.append(timed / made * 1e6)
    check(calls)
    return statistics.median(samples)


def main(seconds, cells):
    warnings.simplefilter("ignore", FutureWarning)
    torch.set_num_threads(1)
    store = dist.FileStore(os.path.join(os.environ["BENCH_STORE"], "torch"), size)
    dist.init_process_group("gloo", store=store, rank=rank, world_size=size)
    for index, cell in enumerate(cells):
        collective, nbytes = cell.split(":")[:2]
        median = measure(collective, math.ceil(int(nbytes) / 4), 3 * seconds if index == 0 else seconds / 2, seconds)
        if rank == 0:
            print("result", index, median, flush=True)
    dist.barrier()
    dist.destroy_process_group()


main(float(sys.argv[1]), sys.argv[2:])
