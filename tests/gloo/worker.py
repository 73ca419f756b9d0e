"""tests/launch/worker.js in Python."""

import os
import sys

import torch
import torch.distributed as dist

dist.init_process_group("gloo")
rank, size, attempt = dist.get_rank(), dist.get_world_size(), os.environ.get("TORCHELASTIC_RESTART_COUNT", "0")
data = torch.arange(50_000, dtype=torch.float64) * (rank + 1)
dist.barrier()
if "flaky" in sys.argv and attempt == "0" and rank == size - 1:
    os._exit(9)
dist.all_reduce(data)
sys.stdout.write(f"rank {rank} of {size} on attempt {attempt} has {int(data[-1])}\n")
dist.destroy_process_group()
